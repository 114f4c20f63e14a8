//! Entailments that the author of a specification would assert without a thought. That these modules
//! build shows that the macro proves each file's within its default limits. The command's tests
//! read the same files, and also refute the lines that start with `// refute`.

mod data_lists;
mod data_shapes;
mod nested;
mod skip;
mod trees;

/// Each of these takes more than the invocation's limit on work, and together they take more than an `assert` may.
mod limited {
    sid::sid! {
        #![limit(work = 12_000)]
        low(x, y) <= emp : { x = y } | exists a. x -> (a, null, null) * low(a, y) : { x != y };
        mid(x, y) <= emp : { x = y } | exists a b. x -> (a, b, null) * low(a, b) * mid(b, y) : { x != y };
        top(x, y) <= emp : { x = y } | exists a b c. x -> (a, b, c) * low(a, b) * mid(b, c) * top(c, y) : { x != y };
        last(x, y) <= exists t a b. top(x, t) * t -> (a, b, y) * low(a, b) * mid(b, y);

        assert top(x, y) : { x != y } |= last(x, y);
        assert top(x, null) : { x != null } |= last(x, null);
        assert top(x, y) : { x != y, y != null } |= last(x, y);
        assert top(x, y) * top(y, null) : { x != null } |= last(x, null);
    }
}
