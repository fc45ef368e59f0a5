"""What the strength tests share: the specimen, its loading, its failure and the envelope."""
