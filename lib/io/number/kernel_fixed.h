/* Short numbers with a fixed count of decimals, as most instruments write them. Each has 16 bytes
 * of a vector, in which the point has a known place. This goes with kernel_parse.h, and is bound by
 * gathering the text, so that it gains nothing from AVX-512. */

typedef struct {
    words zeros, limits; /* a byte is good if its exclusive or with one is at most the other */
    words order;         /* the shuffle that drops the point */
    long long shortest, longest;
    double unit;
} fixed_form;

/* How far each byte of 16 lies before its last. */
KERNEL words distances(void)
{
    return WIDE(unpacklo_epi64)(each_word(0x08090A0B0C0D0E0F), each_word(0x0001020304050607));
}

KERNEL fixed_form form_of(const spl_numerals *numerals, spl_token token)
{
    int places = 0;
    while (places + 1 < EXACT_DIGITS &&
           spl_is_digit(numerals->text[(int64_t)token.end - places - 1]))
        places++;
    if (numerals->text[(int64_t)token.end - places - 1] != numerals->point)
        return (fixed_form){
            each_byte('0'), each_byte(9), distances() ^ each_byte(15), 1, EXACT_DIGITS, 1};
    words at_point = (words)((chars)distances() == (chars)each_byte(places));
    words moving = (words)((chars)distances() >= (chars)each_byte(places));
    return (fixed_form){choose(at_point, each_byte(numerals->point), each_byte('0')),
                        each_byte(9) & ~at_point,
                        WIDE(add_epi8)(distances() ^ each_byte(15), moving),
                        places + 2,
                        EXACT_DIGITS + 1,
                        (double)spl_whole_powers[places]};
}

/* The digits of every second token from i on, by fours. Bytes that do not fit the form show in
 * *faults. */
KERNEL words read_halves(const fixed_form *form, const token_set *tokens, int i, words *faults)
{
    words text = load_halves(tokens->ends + i, -16);
    words lengths = WIDE(shuffle_epi8)(tokens->lengths, each_byte(8 * i));
    words digits = (text ^ form->zeros) & (words)((chars)lengths > (chars)distances());
    *faults |= WIDE(subs_epu8)(digits, form->limits);
    return sum_fours(WIDE(shuffle_epi8)(digits, form->order));
}

KERNEL bool read_fixed(const fixed_form *form, token_set tokens, double *values, size_t stride)
{
    words faults = is_outside(tokens.lengths, form->shortest, form->longest);
    words even = read_halves(form, &tokens, 0, &faults);
    words odd = read_halves(form, &tokens, 1, &faults);
    words eights =
        WIDE(madd_epi16)(WIDE(packus_epi32)(even, odd), WIDE(set1_epi32)(10000 | 1 << 16));
    store_signed(to_doubles(join_halves(eights, 100000000)) / form->unit, tokens.negative, values,
                 stride);
    return !share_bits(faults, faults);
}

TARGET size_t spl_numbers_parse_fixed(const spl_numerals *numerals, const spl_token *tokens,
                                      size_t step, size_t count, double *values, size_t stride)
{
    const fixed_form form = form_of(numerals, *tokens);
    const char *text = numerals->text;
    size_t done = 0;
    for (; done < count && read_fixed(&form, load_tokens(text, tokens, step), values, stride);
         done += LANES) {
        tokens += LANES * step;
        values += LANES * stride;
    }
    return done;
}
