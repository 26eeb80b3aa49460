"""The sentence that warnings share, so that the same danger is always told in the same words."""

USED_MORE = "The bridge may have used more of its life than shown."
