"""How far a suite and a judge can be trusted."""
