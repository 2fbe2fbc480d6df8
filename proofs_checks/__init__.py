"""The paper's statements as executable claims, and the literal definitions that check them."""
