"""How the installation is doing: its workers, its backups, and the page that shows them."""
