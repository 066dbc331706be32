"""Private: one module a method; evaluator in, result out."""
