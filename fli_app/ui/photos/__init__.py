"""Photos in the window: the field that adds them to a form, and the dialog that shows them."""
