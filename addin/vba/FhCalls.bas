Attribute VB_Name = "FhCalls"
' A worksheet function's call: answered from the cache, gathered for a batch, or sent at once.
' Every failure becomes a true Excel error, never 0, blank or text.
Option Explicit
Option Private Module

Private Const MOST_QUESTIONS As Long = 250

Private mIsGathering As Boolean
Private mBook As Object
Private mSentUpTo As Long
Private mPlaceholders As Long
Private mValuesWait As Boolean
Private mWasCancelled As Boolean

Public Function FhCall(ByVal name As String, ByVal encoded As Variant) As Variant
    Dim answer As String, i As Long
    On Error GoTo Failed
    For i = LBound(encoded) To UBound(encoded)
        If Left$(encoded(i), 1) = "e" Then
            FhCall = FhDecode(encoded(i))
            Exit Function
        End If
    Next i
    answer = Ask(name & Chr$(FH_ARGUMENTS) & Join(encoded, Chr$(FH_ARGUMENTS)))
    If Len(answer) = 0 Then
        mValuesWait = True
        answer = "e" & FH_NOT_AVAILABLE
    End If
    FhCall = FhDecode(answer)
    Exit Function
Failed:
    FhCall = Failure(Err.Number, Err.Description)
End Function

' An argument, encoded. A skipped one is blank; one that cannot be read is #VALUE!.
Public Function FhArgument(Optional ByRef given As Variant) As String
    Dim value As Variant
    On Error GoTo Failed
    If IsMissing(given) Then
        FhArgument = "z"
    ElseIf IsObject(given) Then
        FhArgument = FhEncode(FhRangeValue(given))
    Else
        value = given
        FhArgument = FhEncode(value)
    End If
    Exit Function
Failed:
    If Err.Number = FH_CANCELLED Then mWasCancelled = True
    FhArgument = "e" & FH_VALUE_ERROR
End Function

' FH_WHY. Python asks for the cells that it needs to see ("?" and a list) until it can answer.
Public Function FhWhy(ByRef cell As Variant, ByVal language As String) As Variant
    Dim request As String, answer As String, turn As Long
    On Error GoTo Failed
    ' While other calls wait, the cell may hold a placeholder, which is not worth explaining.
    If mIsGathering And mValuesWait Then
        If FhCallerIsIn(mBook) Then
            FhWhy = CVErr(FH_NOT_AVAILABLE)
            Exit Function
        End If
    End If
    request = "FH_WHY" & Chr$(FH_ARGUMENTS) & language & FhCellFacts(cell)
    For turn = 1 To MOST_QUESTIONS
        answer = Ask(request)
        If Left$(answer, 1) <> "?" Then Exit For
        request = request & FhWantedFacts(cell, FhDecode(Mid$(answer, 2)))
    Next turn
    If Len(answer) = 0 Then answer = "e" & FH_NOT_AVAILABLE
    FhWhy = FhDecode(answer)
    Exit Function
Failed:
    FhWhy = Failure(Err.Number, Err.Description)
End Function

' From now on, new calls from this workbook (Nothing: from any) wait and show a placeholder.
Public Sub FhBeginGathering(ByVal book As Object)
    FhCacheClear
    Set mBook = book
    mSentUpTo = 0
    mPlaceholders = 0
    mValuesWait = False
    mWasCancelled = False
    mIsGathering = True
End Sub

' True if a placeholder has been handed out since the last batch.
Public Function FhCallsWait() As Boolean
    If mWasCancelled Then Err.Raise FH_CANCELLED
    FhCallsWait = (mPlaceholders > 0)
End Function

' Answer all the waiting calls in one crossing.
Public Sub FhSendBatch()
    Dim entries() As Long, requests() As String, answers As Variant, entry As Long, count As Long
    ReDim entries(0 To FhCacheCount() - mSentUpTo)
    ReDim requests(0 To FhCacheCount() - mSentUpTo)
    For entry = mSentUpTo + 1 To FhCacheCount()
        If Len(FhCacheAnswer(entry)) = 0 Then
            entries(count) = entry
            requests(count) = FhCacheRequest(entry)
            count = count + 1
        End If
    Next entry
    If count > 0 Then
        ReDim Preserve requests(0 To count - 1)
        answers = Split(FhCross(Join(requests, Chr$(FH_CALLS))), Chr$(FH_CALLS))
        For entry = 0 To count - 1
            FhCacheStore entries(entry), answers(entry)
        Next entry
    End If
    mSentUpTo = FhCacheCount()
    mPlaceholders = 0
    mValuesWait = False
End Sub

Public Sub FhEndGathering()
    mIsGathering = False
    Set mBook = Nothing
End Sub

' Python's answer, or "" if the call has to wait for the batch.
Private Function Ask(ByRef request As String) As String
    Dim entry As Long
    entry = FhCacheEntry(request)
    If Len(FhCacheAnswer(entry)) = 0 Then
        If mIsGathering Then
            If FhCallerIsIn(mBook) Then
                mPlaceholders = mPlaceholders + 1
                Ask = ""
                Exit Function
            End If
        Else
            FhCacheTrim
            entry = FhCacheEntry(request)
        End If
        FhCacheStore entry, FhCross(request)
    End If
    Ask = FhCacheAnswer(entry)
End Function

Private Function Failure(ByVal number As Long, ByVal reason As String) As Variant
    If number = FH_CANCELLED Then mWasCancelled = True
    If number = FH_FAILURE Then FhTellOnce reason
    Failure = CVErr(FH_VALUE_ERROR)
End Function
