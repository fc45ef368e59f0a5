from .old_paths import install

install()
