"""A case in and out of files: CSV, zip and workbook, with numbers, headers and shapes as people write them."""
