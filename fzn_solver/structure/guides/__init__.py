"""What only guides the search. None of it is posted, so it may be a guess."""
