"""Tables of stops, edges, lines, fleet and demand, from CSV files, workbooks and layers."""
