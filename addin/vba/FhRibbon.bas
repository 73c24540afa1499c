Attribute VB_Name = "FhRibbon"
' The ribbon's callback, and what happens when a workbook opens: dialogs around the macros of FhMacros.
Option Explicit
Option Private Module

Public Sub FhOnButton(ByVal control As Object)
    On Error GoTo Failed
    FhPress control.ID, control.Tag
    Exit Sub
Failed:
    If Err.Number <> FH_CANCELLED Then FhTell Err.Description, True
End Sub

Public Sub FhPress(ByVal id As String, ByVal tag As String)
    If Left$(id, 5) = "fhNew" Then
        NewSheet tag
    ElseIf id = "fhFolder" Then
        RecalcFolder
    ElseIf id = "fhSelfTest" Then
        FhTell FireheadSelfTest(), False
    ElseIf Application.ActiveWorkbook Is Nothing Then
        FhTell FhText("no_workbook"), True
    Else
        PressForWorkbook id
    End If
End Sub

' A workbook from another PC, or a newly written one, is mended as it opens.
Public Sub FhOnOpen(ByVal book As Object)
    Dim wasSaved As Boolean
    On Error GoTo Failed
    FhDescribeOnce
    If book.IsAddin Then Exit Sub
    If Not FhUsesFunctions(book) Then Exit Sub
    wasSaved = book.Saved
    If FhRecalculate(book, True) = 0 Then book.Saved = wasSaved
    Exit Sub
Failed:
    If Err.Number = FH_FAILURE Then FhTellOnce Err.Description
End Sub

Private Sub PressForWorkbook(ByVal id As String)
    Dim path As String, words As String
    Select Case id
        Case "fhRecalc"
            FireheadRecalcWorkbook
        Case "fhRecalcAll"
            FireheadRecalcAll
        Case "fhExplain"
            FhTell FireheadExplain(Application.ActiveCell), False
        Case "fhRepair"
            words = FhText("mended") & " " & FireheadRepairLinks()
            If FhRefusedFormulas() > 0 Then words = words & vbLf & FhText("refused") & " " & FhRefusedFormulas()
            FhTell words, FhRefusedFormulas() > 0
        Case "fhExport"
            path = FhAskForFile(Stem() & FhText("copy_suffix"), "xlsx")
            If Len(path) = 0 Then Exit Sub
            FireheadExport path
            FhOpen path
        Case "fhPdf"
            path = FhAskForFile(Stem(), "pdf")
            If Len(path) > 0 Then FireheadPdf path
        Case "fhNetwork"
            path = FhAskForFile(Stem() & FhText("report_suffix"), "xlsx")
            If Len(path) = 0 Then Exit Sub
            words = FireheadNetwork(path)
            FhOpen path
            FhTell words, False
        Case Else
            Err.Raise FH_FAILURE + 1, "firehead", id
    End Select
End Sub

Private Sub NewSheet(ByVal kind As String)
    Dim path As String
    path = FhAskForFile(FhText("sheet_name"), "xlsx")
    If Len(path) > 0 Then FireheadNewSheet kind, path
End Sub

Private Sub RecalcFolder()
    Dim folder As String, summary As String, words As String
    folder = FhAskForFolder()
    If Len(folder) = 0 Then Exit Sub
    If Not FhConfirm(FhText("confirm_folder") & vbLf & folder) Then Exit Sub
    summary = folder & Application.PathSeparator & "firehead-summary.xlsx"
    words = FireheadRecalcFolder(folder, summary)
    FhOpen summary
    FhTell words, False
End Sub

Private Function Stem() As String
    Dim title As String
    title = Application.ActiveWorkbook.Name
    If InStrRev(title, ".") > 0 Then title = Left$(title, InStrRev(title, ".") - 1)
    Stem = title
End Function
