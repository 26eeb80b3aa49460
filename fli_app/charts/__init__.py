"""What each chart, picture and sketch shows, as plain values. The window and the reports draw them."""
