"""What a chapter shows: sentences, captions and tables."""
