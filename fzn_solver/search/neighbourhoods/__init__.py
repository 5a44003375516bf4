"""Large-neighbourhood search (Shaw, 1998): keep part of the best solution, and solve the rest again."""
