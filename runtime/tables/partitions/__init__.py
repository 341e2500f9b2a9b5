"""Tables of partitions: for connected and acyclic subgraphs, and for quotas."""
