"""The searches of Wang's paper (arXiv 2609.06725), each with a trace that mmcheck replays."""
