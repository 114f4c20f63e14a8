sid::sid! {
    #![limit(time = 5)]

    #[requires(acyclic)]
    a(x) <= emp;
    #[require(acylic)]
    b(x) <= emp;
    #[require(allocated(y))]
    c(x) <= emp;
    #[require(reaches(x))]
    d(x) <= emp;
    #[require(exactly(acyclic))]
    e(x) <= emp;
    #[allow(unestablishd)]
    f(x) <= emp;
    #[budget(many)]
    g(x) <= emp;
}

fn main() {}
