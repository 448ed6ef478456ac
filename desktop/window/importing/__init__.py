"""The import wizard: columns, then names, then a last look at the result."""
