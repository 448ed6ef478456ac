"""Files on disk: workbooks, reports and projects."""
