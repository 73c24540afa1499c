Attribute VB_Name = "FhBulk"
' Recalculation in batches: calculate, gathering the calls; answer them at once; repeat for those that depended on them.
Option Explicit
Option Private Module

' A chain deeper than this is quicker call by call than by calculating everything once more for each link.
Private Const MOST_BATCHES As Long = 40

' Recalculate a workbook, or (Nothing) all that are open; with `mend`, re-enter our formulas first.
' Gives the number re-entered. However it ends, the settings are restored and no placeholder is left.
Public Function FhRecalculate(ByVal book As Object, ByVal mend As Boolean) As Long
    Dim settings As Variant, mended As Long, number As Long, reason As String, isDone As Boolean
    settings = FhQuietExcel()
    On Error GoTo Interrupted
    FhBeginGathering book
    If mend Then mended = FhMendFormulas(book)
    isDone = CalculateInBatches(book)
    If mend And isDone Then
        ' A call that did not bind shows as #NAME? only now that it has been calculated.
        isDone = False
        number = FhMendFormulas(book)
        mended = mended + number
        If number = 0 Then isDone = True Else isDone = CalculateInBatches(book)
        number = 0
    End If
CleanUp:
    Finish book, settings, isDone
    On Error GoTo 0
    If number <> 0 Then Err.Raise number, "firehead", reason
    FhRecalculate = mended
    Exit Function
Interrupted:
    number = Err.Number
    reason = Err.Description
    Resume CleanUp
End Function

Private Function CalculateInBatches(ByVal book As Object) As Boolean
    Dim batch As Long
    For batch = 1 To MOST_BATCHES
        FhProgress FhText("calculating") & " " & batch
        FhCalculate book
        If Not FhCallsWait() Then
            CalculateInBatches = True
            Exit Function
        End If
        FhSendBatch
    Next batch
    CalculateInBatches = False
End Function

' Without gathering, each call gets its true answer, or a true error if Python has gone.
Private Sub Finish(ByVal book As Object, ByVal settings As Variant, ByVal isDone As Boolean)
    On Error Resume Next
    FhIgnoreEscape
    FhEndGathering
    If Not isDone Then FhCalculate book
    FhCacheTrim
    FhRestoreExcel settings
End Sub
