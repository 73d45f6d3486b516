"""What a board is told, whether in the report or in the slides."""
