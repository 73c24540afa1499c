Attribute VB_Name = "FhMacros"
' What the ribbon does, for users' own VBA too: Application.Run "FireheadRecalcWorkbook", ActiveWorkbook
' These show no dialog. They raise an error if they fail.
Option Explicit

Public Sub FireheadRecalcWorkbook(Optional ByVal book As Object)
    FhTryAgain
    FhRecalculate OrActive(book), False
End Sub

Public Sub FireheadRecalcAll()
    FhTryAgain
    FhRecalculate Nothing, False
End Sub

' Update the workbooks in and under a folder, without opening them. Gives the tally; the summary goes to `summaryPath`.
Public Function FireheadRecalcFolder(ByVal folder As String, ByVal summaryPath As String) As String
    Dim settings As Variant, progress As String, number As Long, reason As String
    FhTryAgain
    progress = FhAct("folder_begin", Array(folder, summaryPath))
    settings = Array(Application.StatusBar, Application.EnableCancelKey)
    On Error GoTo Interrupted
    Application.EnableCancelKey = xlErrorHandler
    Do While Len(progress) > 0
        FhProgress progress
        FhYield
        progress = FhAct("folder_step", Array())
    Loop
CleanUp:
    On Error GoTo 0
    Application.StatusBar = settings(0)
    Application.EnableCancelKey = settings(1)
    If number <> 0 And number <> FH_CANCELLED Then Err.Raise number, "firehead", reason
    FireheadRecalcFolder = FhAct("folder_end", Array())
    Exit Function
Interrupted:
    number = Err.Number
    reason = Err.Description
    Resume CleanUp
End Function

' Gives the number of formulas that were entered again.
Public Function FireheadRepairLinks(Optional ByVal book As Object) As Long
    FhTryAgain
    FireheadRepairLinks = FhRecalculate(OrActive(book), True)
End Function

' `kind` is a system's id or name, or loop, network or reference. Gives the opened workbook.
Public Function FireheadNewSheet(ByVal kind As String, ByVal path As String) As Object
    FhTryAgain
    FhAct "new", Array(kind, path)
    Set FireheadNewSheet = FhOpen(path)
End Function

Public Function FireheadExplain(ByVal cell As Object) As String
    Dim words As Variant
    FhTryAgain
    words = FhWhy(cell, FhEncode(FH_LANGUAGE))
    If IsError(words) Then Err.Raise FH_FAILURE + 1, "firehead", FhText("no_explanation")
    FireheadExplain = words
End Function

Public Sub FireheadExport(ByVal path As String, Optional ByVal book As Object)
    FhTryAgain
    FhAct "export", Array(Snapshot(OrActive(book)), path)
End Sub

Public Sub FireheadPdf(ByVal path As String, Optional ByVal book As Object)
    FireheadRecalcWorkbook book
    FhSavePdf OrActive(book), path
End Sub

' Solve the workbook's nodes and pipes, and write the report as a new workbook. Gives the result in words.
Public Function FireheadNetwork(ByVal path As String, Optional ByVal book As Object) As String
    FhTryAgain
    FireheadNetwork = FhAct("network", Array(Snapshot(OrActive(book)), path))
End Function

' Run the published example and each kind of error in real cells. Gives the verdict and the report's path.
Public Function FireheadSelfTest() As String
    Dim book As Object, sheet As Object, formulas As Variant, direct As Variant, batched As Variant, i As Long
    Dim number As Long, reason As String
    FhTryAgain
    formulas = FhAct("self_test_formulas", Array())
    Set book = Application.Workbooks.Add
    On Error GoTo Interrupted
    Set sheet = book.Worksheets(1)
    For i = 1 To UBound(formulas, 1)
        FhEnterFormula sheet.Cells(i, 1), formulas(i, 1)
    Next i
    FhCalculate book
    direct = sheet.Range("A1:A" & UBound(formulas, 1)).Value
    FhRecalculate book, False
    batched = sheet.Range("A1:A" & UBound(formulas, 1)).Value
CleanUp:
    On Error GoTo 0
    book.Close False
    FireheadSelfTest = FhAct("self_test_report", Array(direct, batched, FhExcelVersion(), reason))
    Exit Function
Interrupted:
    number = Err.Number
    reason = "(" & number & ") " & Err.Description
    Resume CleanUp
End Function

Private Function OrActive(ByVal book As Object) As Object
    Set OrActive = book
    If book Is Nothing Then Set OrActive = Application.ActiveWorkbook
    If Application.Workbooks.Count = 0 Then Err.Raise FH_FAILURE + 1, "firehead", FhText("no_workbook")
End Function

' Python reads a copy, so that unsaved changes count and a workbook on OneDrive has a path. Python deletes it.
Private Function Snapshot(ByVal book As Object) As String
    Dim path As String
    path = FhAct("snapshot_path", Array(book.Name))
    FhSaveCopy book, path
    Snapshot = path
End Function
