"""The open database, the rules that records must meet, and every change that a user makes to them."""
