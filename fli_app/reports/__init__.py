"""PDF documents, and the charts that they share with the window."""
