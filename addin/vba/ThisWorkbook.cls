Option Explicit

Private WithEvents App As Application

Private Sub Workbook_Open()
    Set App = Application
    FhDescribeOnce
End Sub

Private Sub App_WorkbookOpen(ByVal Wb As Workbook)
    FhOnOpen Wb
End Sub

Private Sub App_WorkbookActivate(ByVal Wb As Workbook)
    FhDescribeOnce
End Sub
