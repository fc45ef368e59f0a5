#!/usr/bin/env python3
"""Django's commands, against the database in DATABASE_URL. `./run manage` also reaches the embedded one."""

import os
import sys

from django.core.management import execute_from_command_line

if __name__ == "__main__":
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "geolab.settings")
    execute_from_command_line(sys.argv)
