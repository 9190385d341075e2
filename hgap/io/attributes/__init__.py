"""From attributes to streets: roles, directions and access, the same for every format."""
