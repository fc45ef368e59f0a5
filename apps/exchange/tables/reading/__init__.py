"""Reading CSV files and workbooks as people save them. Nothing here touches the database."""
