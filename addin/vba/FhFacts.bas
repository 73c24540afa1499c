Attribute VB_Name = "FhFacts"
' What Python needs to know of cells in order to explain one. See python/firehead/excel/facts.py.
Option Explicit
Option Private Module

Private Const NAME_ERROR As Long = 2029

Public Function FhCellFacts(ByVal cell As Object) As String
    FhCellFacts = FactsOf(cell, cell.Worksheet.Name, Replace(cell.Cells(1, 1).Address, "$", ""))
End Function

' Each row of `wanted` is a sheet's name and an address or defined name on it.
Public Function FhWantedFacts(ByVal cell As Object, ByVal wanted As Variant) As String
    Dim text As String, i As Long
    For i = LBound(wanted, 1) To UBound(wanted, 1)
        text = text & FactsOf(cell, wanted(i, 1), wanted(i, 2))
    Next i
    FhWantedFacts = text
End Function

' Seven arguments: sheet and reference as asked, its value, its own sheet and address, its formula and where that stands.
Private Function FactsOf(ByVal near As Object, ByVal sheetName As String, ByVal reference As String) As String
    Dim target As Object, anchor As Object, formula As String
    On Error GoTo NoSuchCells
    Set target = FhRangeNamed(near, sheetName, reference)
    Set anchor = FhFormulaHolder(target.Cells(1, 1))
    If anchor.HasFormula Then formula = anchor.Formula
    FactsOf = FhRequest("", Array(sheetName, reference, FhRangeValue(target), target.Worksheet.Name, target.Address, formula, anchor.Address))
    Exit Function
NoSuchCells:
    FactsOf = FhRequest("", Array(sheetName, reference, CVErr(NAME_ERROR), "", "", "", ""))
End Function
