Attribute VB_Name = "FhHost"
' Everything that only desktop Excel can do, kept thin. The tests put stand-ins in place of some of these.
Option Explicit
Option Private Module

Private Const WHOLE_COLUMN_ROWS As Long = 20000
Private Const FOLDER_PICKER As Long = 4

Private mIsDescribed As Boolean

' A union of ranges is refused: its value would be that of the first alone, and a sum too low.
Public Function FhRangeValue(ByVal source As Object) As Variant
    Dim value As Variant, used As Object, lastRow As Long
    If source.Areas.Count > 1 Then
        value = CVErr(FH_VALUE_ERROR)
    ElseIf source.Rows.Count > WHOLE_COLUMN_ROWS Then
        Set used = source.Worksheet.UsedRange
        lastRow = used.Row + used.Rows.Count - source.Row
        If lastRow < 1 Then lastRow = 1
        If lastRow > source.Rows.Count Then lastRow = source.Rows.Count
        value = source.Resize(lastRow).Value
    Else
        value = source.Value
    End If
    FhRangeValue = value
End Function

' An address or defined name, as seen from a sheet of the workbook that holds `near`.
Public Function FhRangeNamed(ByVal near As Object, ByVal sheetName As String, ByVal reference As String) As Object
    Dim book As Object
    Set book = near.Worksheet.Parent
    On Error GoTo OnAnotherSheet
    Set FhRangeNamed = book.Worksheets(sheetName).Range(reference)
    Exit Function
OnAnotherSheet:
    Set FhRangeNamed = book.Names(reference).RefersToRange
End Function

' The cell that holds the formula which fills this one: itself, or the corner of its spill or array.
Public Function FhFormulaHolder(ByVal cell As Object) As Object
    Set FhFormulaHolder = cell
    On Error GoTo NoDynamicArrays
    If cell.HasArray Then Set FhFormulaHolder = cell.CurrentArray.Cells(1, 1)
    If cell.HasSpill Then Set FhFormulaHolder = cell.SpillParent
NoDynamicArrays:
End Function

Public Function FhFormulaCells(ByVal sheet As Object) As Object
    Set FhFormulaCells = Nothing
    On Error GoTo NoneOrProtected
    Set FhFormulaCells = sheet.UsedRange.SpecialCells(xlCellTypeFormulas)
    Exit Function
NoneOrProtected:
    If sheet.ProtectContents Then Set FhFormulaCells = sheet.UsedRange
End Function

Public Function FhFormulaOf(ByVal cell As Object) As String
    On Error GoTo BeforeDynamicArrays
    FhFormulaOf = cell.Formula2
    Exit Function
BeforeDynamicArrays:
    FhFormulaOf = cell.Formula
End Function

Public Sub FhEnterFormula(ByVal cell As Object, ByVal formula As String)
    If IsFixedArray(cell) Then
        cell.CurrentArray.FormulaArray = formula
        Exit Sub
    End If
    On Error GoTo BeforeDynamicArrays
    cell.Formula2 = formula
    Exit Sub
BeforeDynamicArrays:
    cell.Formula = formula
End Sub

Private Function IsFixedArray(ByVal cell As Object) As Boolean
    On Error GoTo NoDynamicArrays
    IsFixedArray = cell.HasArray
    If cell.HasSpill Then IsFixedArray = False
NoDynamicArrays:
End Function

' True if the running function was called from a cell of this workbook (Nothing: of any).
Public Function FhCallerIsIn(ByVal book As Object) As Boolean
    FhCallerIsIn = False
    If TypeName(Application.Caller) <> "Range" Then Exit Function
    If book Is Nothing Then
        FhCallerIsIn = True
    Else
        FhCallerIsIn = (Application.Caller.Worksheet.Parent.Name = book.Name)
    End If
End Function

' Calculate every formula of a workbook (Nothing: of all), changed or not.
Public Sub FhCalculate(ByVal book As Object)
    Dim sheet As Variant
    If book Is Nothing Then
        Application.CalculateFull
        Exit Sub
    End If
    For Each sheet In book.Worksheets
        If sheet.EnableCalculation Then
            sheet.EnableCalculation = False
            sheet.EnableCalculation = True
        End If
    Next sheet
    Application.Calculate
End Sub

' Gives the settings as they were. Esc now raises error 18, and no other key can cut a calculation short.
Public Function FhQuietExcel() As Variant
    FhQuietExcel = Array(Application.Calculation, Application.ScreenUpdating, Application.EnableEvents, _
        Application.StatusBar, Application.EnableCancelKey, Application.CalculationInterruptKey)
    Application.Calculation = xlCalculationManual
    Application.ScreenUpdating = False
    Application.EnableEvents = False
    Application.EnableCancelKey = xlErrorHandler
    Application.CalculationInterruptKey = xlNoKey
End Function

Public Sub FhIgnoreEscape()
    Application.EnableCancelKey = xlDisabled
End Sub

Public Sub FhRestoreExcel(ByVal settings As Variant)
    On Error Resume Next
    Application.Calculation = settings(0)
    Application.ScreenUpdating = settings(1)
    Application.EnableEvents = settings(2)
    Application.StatusBar = settings(3)
    Application.CalculationInterruptKey = settings(5)
    Application.EnableCancelKey = settings(4)
End Sub

Public Sub FhProgress(ByVal text As String)
    Application.StatusBar = text
End Sub

Public Sub FhYield()
    DoEvents
End Sub

Public Sub FhTell(ByVal text As String, ByVal isWarning As Boolean)
    MsgBox text, IIf(isWarning, vbExclamation, vbInformation), "firehead"
End Sub

Public Function FhConfirm(ByVal text As String) As Boolean
    FhConfirm = (MsgBox(text, vbQuestion + vbOKCancel, "firehead") = vbOK)
End Function

' A path to write, or "" if the user backs out. Excel's dialog does not ask before replacing a file.
Public Function FhAskForFile(ByVal suggestion As String, ByVal ending As String) As String
    Dim chosen As Variant
    FhAskForFile = ""
    chosen = Application.GetSaveAsFilename(suggestion & "." & ending, ending & " (*." & ending & "),*." & ending)
    If VarType(chosen) <> vbString Then Exit Function
    If CreateObject("Scripting.FileSystemObject").FileExists(chosen) Then
        If Not FhConfirm(FhText("replace") & vbLf & chosen) Then Exit Function
    End If
    FhAskForFile = chosen
End Function

Public Function FhAskForFolder() As String
    Dim picker As Object
    Set picker = Application.FileDialog(FOLDER_PICKER)
    FhAskForFolder = ""
    If picker.Show = -1 Then FhAskForFolder = picker.SelectedItems(1)
End Function

Public Sub FhSaveCopy(ByVal book As Object, ByVal path As String)
    book.SaveCopyAs path
End Sub

Public Sub FhSavePdf(ByVal book As Object, ByVal path As String)
    book.ExportAsFixedFormat xlTypePDF, path
End Sub

Public Function FhOpen(ByVal path As String) As Object
    Set FhOpen = Application.Workbooks.Open(path, 0)
End Function

' Put the functions into Insert Function. Excel may refuse while no workbook is visible, so this is tried again as they open.
Public Sub FhDescribeOnce()
    If mIsDescribed Then Exit Sub
    On Error GoTo NotYet
    FhDescribeFunctions
    mIsDescribed = True
NotYet:
    ThisWorkbook.Saved = True
End Sub

Public Sub FhDescribe(ByVal name As String, ByVal help As String, ByVal argumentHelp As Variant)
    Application.MacroOptions Macro:="'" & ThisWorkbook.Name & "'!" & name, Description:=help, _
        Category:=FhText("category"), ArgumentDescriptions:=argumentHelp
End Sub

Public Function FhExcelVersion() As String
    FhExcelVersion = Application.Name & " " & Application.Version & " (" & Application.Build & "), " & Application.OperatingSystem
End Function
