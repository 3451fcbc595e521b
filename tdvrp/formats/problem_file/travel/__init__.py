"""The key `travel`: matrices in all their layouts, speeds and maps."""
