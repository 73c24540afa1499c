"""The calculations, as plain functions in the notice's units. Nothing here knows a spreadsheet."""
