"""The hospital as tables of cells. Workbooks, project files and the editors all work from this one layout."""
