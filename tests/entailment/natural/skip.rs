//! Skip lists of three levels and of four, with and without disequalities.

sid::sid! {
    skip1(x, y) <= emp : { x = y } | exists a. x -> (a, null, null) * skip1(a, y) : { x != y };
    skip2(x, y) <= emp : { x = y } | exists a b. x -> (a, b, null) * skip1(a, b) * skip2(b, y) : { x != y };
    skip3(x, y) <= emp : { x = y } | exists a b c. x -> (a, b, c) * skip1(a, b) * skip2(b, c) * skip3(c, y) : { x != y };
    tower(x, y) <= exists a b. x -> (a, b, y) * skip1(a, b) * skip2(b, y);
    ending(x, y) <= exists t a b. skip3(x, t) * t -> (a, b, y) * skip1(a, b) * skip2(b, y);
    lax1(x, y) <= emp : { x = y } | exists a. x -> (a, null, null) * lax1(a, y);
    lax2(x, y) <= emp : { x = y } | exists a b. x -> (a, b, null) * lax1(a, b) * lax2(b, y);
    lax3(x, y) <= emp : { x = y } | exists a b c. x -> (a, b, c) * lax1(a, b) * lax2(b, c) * lax3(c, y);
    bottom(x, y) <= emp : { x = y } | exists a. x -> (a, _, _) * bottom(a, y);
    towers(x, y) <= emp : { x = y } | exists t. towers(x, t) * tower(t, y);
    four1(x, y) <= emp : { x = y } | exists a. x -> (a, null, null, null) * four1(a, y) : { x != y };
    four2(x, y) <= emp : { x = y } | exists a b. x -> (a, b, null, null) * four1(a, b) * four2(b, y) : { x != y };
    four3(x, y) <= emp : { x = y }
        | exists a b c. x -> (a, b, c, null) * four1(a, b) * four2(b, c) * four3(c, y) : { x != y };
    four4(x, y) <= emp : { x = y }
        | exists a b c d. x -> (a, b, c, d) * four1(a, b) * four2(b, c) * four3(c, d) * four4(d, y) : { x != y };

    assert skip3(x, y) : { x != y } |= exists t a b. skip3(x, t) * t -> (a, b, y) * skip1(a, b) * skip2(b, y);
    assert skip3(x, null) : { x != null } |= exists t a b. skip3(x, t) * t -> (a, b, null) * skip1(a, b) * skip2(b, null);
    assert skip3(x, y) : { x != y } |= ending(x, y);
    assert skip3(x, null) : { x != null } |= ending(x, null);
    assert skip3(x, y) : { x != y } |= exists t. skip3(x, t) * tower(t, y);
    assert skip3(x, y) : { x != y } |= exists t. tower(x, t) * skip3(t, y);
    assert skip2(x, y) : { x != y } |= exists t a. skip2(x, t) * t -> (a, y, null) * skip1(a, y);
    assert skip3(x, y) * tower(y, null) |= skip3(x, null);
    assert skip3(x, y) * skip3(y, z) * skip3(z, null) |= skip3(x, null);
    assert skip3(x, y) * skip3(y, z) * tower(z, w) |= skip3(x, z) * tower(z, w);
    assert skip3(x, y) |= bottom(x, y);
    assert skip3(x, y) |= lax3(x, y);
    assert lax3(x, null) |= skip3(x, null);
    assert lax3(x, y) * lax3(y, z) |= lax3(x, z);
    assert lax3(x, y) : { x != y } |= exists t a b. lax3(x, t) * t -> (a, b, y) * lax1(a, b) * lax2(b, y);
    assert skip3(x, y) |= towers(x, y);
    assert towers(x, null) |= skip3(x, null);
    assert skip2(x, null) : { x != null } |= exists t. bottom(x, t) * t -> (null, _, null);
    assert four4(x, y) * four4(y, null) |= four4(x, null);
    assert four4(x, y) : { x != y } |= exists t a b c. four4(x, t) * t -> (a, b, c, y) * four1(a, b) * four2(b, c) * four3(c, y);
    // refute skip3(x, y) |= exists t. skip3(x, t) * tower(t, y);
    // refute skip3(x, y) : { x != y } |= exists t a. skip3(x, t) * t -> (a, y, y) * skip1(a, y);
    // refute skip3(x, y) * tower(y, z) |= skip3(x, z);
    // refute lax3(x, y) |= skip3(x, y);
    // refute skip2(x, y) |= skip3(x, y);
}
