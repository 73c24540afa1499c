Attribute VB_Name = "FhPython"
' The one Python that serves all workbooks: started on first use, and again if it dies.
Option Explicit
Option Private Module

Public Const FH_FAILURE As Long = 513
Public Const FH_CANCELLED As Long = 18
Private Const SECONDS_BETWEEN_STARTS As Double = 60

Private mPython As Object
Private mFailure As String
Private mFailedAt As Double
Private mHasTold As Boolean

' One crossing. Raises FH_FAILURE if Python cannot be had.
Public Function FhCross(ByVal requests As String) As String
    Dim reply As String
    ' A start that failed is not tried again for each of a thousand cells.
    If Len(mFailure) = 0 Or Abs(Timer - mFailedAt) > SECONDS_BETWEEN_STARTS Then
        reply = Attempt(requests)
        If Len(reply) = 0 Then
            Drop
            reply = Attempt(requests)
        End If
        If Left$(reply, 1) = "+" Then
            mFailure = ""
            mHasTold = False
            FhCross = Mid$(reply, 2)
            Exit Function
        End If
        If Len(reply) > 0 Then mFailure = Mid$(reply, 2)
        mFailedAt = Timer
    End If
    Err.Raise FH_FAILURE, "firehead", FhText("no_python") & vbLf & vbLf & mFailure
End Function

' Tell the user why Python cannot be had, but only once until it has worked again.
Public Sub FhTellOnce(ByVal reason As String)
    If mHasTold Then Exit Sub
    mHasTold = True
    FhTell reason, True
End Sub

' The user has asked for something, so a start is worth another try.
Public Sub FhTryAgain()
    mFailure = ""
End Sub

' One action of python/firehead/excel/actions.py. Raises FH_FAILURE with its message if it fails.
Public Function FhAct(ByVal action As String, ByVal values As Variant) As Variant
    Dim answer As String
    answer = FhCross(FhRequest(action, values))
    If Left$(answer, 1) = "x" Then Err.Raise FH_FAILURE + 1, "firehead", Mid$(answer, 2)
    FhAct = FhDecode(answer)
End Function

Private Function Attempt(ByRef requests As String) As String
    On Error GoTo Failed
    If mPython Is Nothing Then Set mPython = XLPy()
    Attempt = mPython.CallUDF("firehead.excel.server", "answer", Array(FH_VERSION, FH_LANGUAGE, requests))
    Exit Function
Failed:
    If Err.Number = FH_CANCELLED Then Err.Raise FH_CANCELLED
    mFailure = "(" & Err.Number & ") " & Err.Description
    Attempt = ""
End Function

Private Sub Drop()
    On Error GoTo AlreadyGone
    Set mPython = Nothing
    KillPy
AlreadyGone:
End Sub
