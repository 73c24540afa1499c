Attribute VB_Name = "FhRepair"
' Mending formulas that point to another PC's add-in, or that did not bind when the workbook opened.
Option Explicit
Option Private Module

Private Const NAME_ERROR As Long = 2029

Private mRefused As Long

Public Function FhUsesFunctions(ByVal book As Object) As Boolean
    FhUsesFunctions = (OurCells(book, True).Count > 0)
End Function

' Re-enter each formula that needs it; Python says what it should be. Gives how many were.
Public Function FhMendFormulas(ByVal book As Object) As Long
    Dim found As Collection, cell As Variant, formulas() As Variant, mended As Variant, i As Long, count As Long
    mRefused = 0
    Set found = OurCells(book, False)
    If found.Count > 0 Then
        ReDim formulas(1 To found.Count, 1 To 1)
        For Each cell In found
            i = i + 1
            formulas(i, 1) = FhFormulaOf(cell)
        Next cell
        mended = FhAct("mend", Array(formulas))
        i = 0
        For Each cell In found
            i = i + 1
            If mended(i, 1) <> formulas(i, 1) Or IsUnbound(cell) Then count = count + Entered(cell, mended(i, 1))
        Next cell
    End If
    FhMendFormulas = count
End Function

' How many of the last mending's formulas could not be entered, as on a protected sheet.
Public Function FhRefusedFormulas() As Long
    FhRefusedFormulas = mRefused
End Function

Private Function Entered(ByVal cell As Object, ByVal formula As String) As Long
    On Error GoTo Refused
    If FhFormulaHolder(cell).Address = cell.Address Then
        FhEnterFormula cell, formula
        Entered = 1
    End If
    Exit Function
Refused:
    If Err.Number = FH_CANCELLED Then Err.Raise FH_CANCELLED
    mRefused = mRefused + 1
    Entered = 0
End Function

Private Function IsUnbound(ByVal cell As Object) As Boolean
    IsUnbound = (FhEncode(cell.Value) = "e" & NAME_ERROR)
End Function

Private Function OurCells(ByVal book As Object, ByVal firstOnly As Boolean) As Collection
    Dim found As Collection, sheet As Variant, area As Variant, formulaCells As Object, names As Variant
    Set found = New Collection
    names = Split(FhFunctionNames(), " ")
    For Each sheet In book.Worksheets
        Set formulaCells = FhFormulaCells(sheet)
        If Not formulaCells Is Nothing Then
            For Each area In formulaCells.Areas
                If Not (firstOnly And found.Count > 0) Then AddOurCells found, area, names
            Next area
        End If
    Next sheet
    Set OurCells = found
End Function

Private Sub AddOurCells(ByVal found As Collection, ByVal area As Object, ByRef names As Variant)
    Dim formulas As Variant, r As Long, c As Long
    formulas = area.Formula
    If Not IsArray(formulas) Then
        If CallsUs(formulas, names) Then found.Add area
        Exit Sub
    End If
    For r = LBound(formulas, 1) To UBound(formulas, 1)
        For c = LBound(formulas, 2) To UBound(formulas, 2)
            If CallsUs(formulas(r, c), names) Then found.Add area.Cells(r, c)
        Next c
    Next r
End Sub

Private Function CallsUs(ByVal formula As Variant, ByRef names As Variant) As Boolean
    Dim i As Long, upper As String
    CallsUs = False
    If VarType(formula) <> vbString Then Exit Function
    If InStr(formula, "_") = 0 Then Exit Function
    upper = UCase$(formula)
    For i = LBound(names) To UBound(names)
        If InStr(upper, names(i) & "(") > 0 Then
            CallsUs = True
            Exit Function
        End If
    Next i
End Function
