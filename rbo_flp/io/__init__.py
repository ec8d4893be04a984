"""Files in and out. The book's page on file formats states the rules."""
