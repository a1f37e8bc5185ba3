"""The course's own assignment: DCT, zigzag, quantization and residuals."""
