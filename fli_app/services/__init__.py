"""What a user does: record, correct, import and assess. The window and the commands only show and ask."""
