"""The workbooks that Theatreboard writes: plain sheets to read back, and report sheets to pin up."""
