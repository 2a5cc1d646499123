"""What each command finds, as the values that its JSON and its reports are made from."""
