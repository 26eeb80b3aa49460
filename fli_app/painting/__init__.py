"""Drawing with Qt that the window and the reports share: colours, fonts, charts, pictures and sketches."""
