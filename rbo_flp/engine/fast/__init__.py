"""Our own methods: cuts, screening, local search and branch-and-cut."""
