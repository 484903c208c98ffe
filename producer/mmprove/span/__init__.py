"""The rank-one-span search: the least space of rank-one matrices that holds a tensor's slices."""
