"""Files that leave Branchfold: CSV, Excel, GeoJSON and the HTML briefing."""
