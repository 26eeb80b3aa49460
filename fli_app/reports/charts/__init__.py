"""What each chart shows, its colours and ticks, and drawing it on paper."""
