/* Reading a vector of numbers at a time; see kernel_words.h. The bytes that end a token are loaded,
 * so that its last digit always has the same place; what is no part of it is cleared, and the
 * digits before the point move up over it. */

enum {
    BATCH = 64 / LANES, /* vectors */
    EXACT_DIGITS = 15,  /* this many are exact in a double */
    MOST_DIGITS = 23,   /* and in a sum of two doubles, as it is formed here */
    MOST_POWER = 270    /* no part of a product overflows or loses bits */
};

/* A token for each lane. */
typedef struct {
    const char *ends[LANES];
    words heads; /* the first eight bytes */
    words negative;
    words lengths; /* without the minus */
} token_set;

KERNEL token_set load_tokens(const char *text, const spl_token *token, size_t step)
{
    token_set tokens;
    const char *places[LANES], *starts[LANES];
    UNROLLED
    for (size_t i = 0; i < LANES; i++, token += step) {
        places[i] = (const char *)token;
        starts[i] = text + token->start;
        tokens.ends[i] = text + token->end;
    }
    words bounds = gather(places, 0);
    tokens.heads = gather(starts, 0);
    tokens.negative = (tokens.heads & 0xFF) == '-';
    tokens.lengths = WIDE(srli_epi64)(bounds - (bounds << 32), 32) + tokens.negative;
    return tokens;
}

/* Gives the digits their values in words that start `back` bytes before the ends, and clears the
 * bytes that are no part of the number. */
KERNEL words trim(words text, const token_set *tokens, int back)
{
    return (text ^ each_byte('0')) & bytes_from(each_word(back), tokens->lengths);
}

/* The last two words of the tokens, trimmed. */
KERNEL void load_tails(const token_set *tokens, words tails[2])
{
    words even = load_halves(tokens->ends, -16), odd = load_halves(tokens->ends + 1, -16);
    tails[0] = trim(WIDE(unpacklo_epi64)(even, odd), tokens, 16);
    tails[1] = trim(WIDE(unpackhi_epi64)(even, odd), tokens, 8);
}

/* A 1 in each byte that holds the character, in such words. */
KERNEL words find(words parts, char c)
{
    return (words)((chars)parts == (chars)each_byte(c ^ '0')) & each_byte(1);
}

KERNEL words sum_bytes(words parts)
{
    return WIDE(sad_epu8)(parts, each_word(0));
}

/* Not 0 where a byte is no digit. */
KERNEL words find_others(words parts)
{
    return WIDE(subs_epu8)(parts, each_byte(9));
}

/* The value of every four digits. */
KERNEL words sum_fours(words digits)
{
    words twos = WIDE(maddubs_epi16)(digits, WIDE(set1_epi16)(10 | 1 << 8));
    return WIDE(madd_epi16)(twos, WIDE(set1_epi32)(100 | 1 << 16));
}

/* first half * unit + second half */
KERNEL words join_halves(words parts, long long unit)
{
    return WIDE(mul_epu32)(parts, each_word(unit)) + WIDE(srli_epi64)(parts, 32);
}

KERNEL words sum_eights(words digits)
{
    return join_halves(sum_fours(digits), 10000);
}

KERNEL void store_signed(doubles sizes, words negative, double *values, size_t stride)
{
    doubles numbers = (doubles)((words)sizes | negative << 63);
    if (stride == 1) {
        WIDE(storeu_pd)(values, numbers);
        return;
    }
    UNROLLED
    for (size_t i = 0; i < LANES; i++)
        values[i * stride] = numbers[i];
}

/* The significands times 10^powers, where `faults` is 0. */
typedef struct {
    doubles leading, last; /* the last eight digits of the significands, and those before */
    words powers, negative, faults;
} readings;

/* Takes off the exponents that the tokens have in their `last` words. */
KERNEL void take_exponents(token_set *tokens, words last, readings *numbers)
{
    words lengths = sum_bytes(-find(last & ~each_byte('e' ^ 'E'), 'e') & each_byte(1));
    words sign = (move_earlier(last, 9 - lengths) & 0xFF) ^ '0';
    words negative = sign == '-';
    words counts = lengths - 1 + (negative | (sign == '+'));
    words digits = last & move_later(each_word(-1), 8 - counts);
    numbers->powers = (sum_eights(digits) ^ negative) - negative;
    numbers->faults |= find_others(digits) | (counts == 0);
    tokens->lengths -= lengths;
    UNROLLED
    for (int i = 0; i < LANES; i++)
        tokens->ends[i] -= lengths[i];
}

/* Not 0 unless a digit comes first, and no other after a zero there. */
KERNEL words check_json_start(const token_set *tokens)
{
    words heads = move_earlier(tokens->heads, -tokens->negative) ^ each_byte('0');
    return find_others(heads & 0xFF) | ((heads & 0xF0FF) == 0);
}

/* Reads the last `count` words, 2 or 3, of tokens that have no exponent. */
KERNEL void read_significands(const token_set *tokens, const words tails[2], int count,
                              const spl_numerals *numerals, readings *numbers)
{
    words parts[3], after_point[3], pointed = each_word(0);
#pragma GCC unroll 3
    for (int i = 0; i < count; i++) {
        parts[i] =
            i + 2 >= count ? tails[i + 2 - count] : trim(gather(tokens->ends, -24), tokens, 24);
        words from_point = -find(parts[i], numerals->point);
        after_point[i] = from_point << 8 | pointed;
        pointed |= each_word(0) > from_point;
    }

    words largest = each_word(0), places = each_word(0);
    doubles eights[3];
#pragma GCC unroll 3
    for (int i = 0; i < count; i++) {
        words moved = delay(parts[i], i > 0 ? parts[i - 1] : each_word(0));
        words digits = choose(pointed & ~after_point[i], moved, parts[i]);
        largest = WIDE(max_epu8)(largest, digits);
        places += after_point[i] & each_byte(1);
        eights[i] = to_doubles(sum_eights(digits));
    }
    places = sum_bytes(places);
    numbers->leading =
        count == 2 ? eights[0] : WIDE(fmadd_pd)(eights[0], each_double(1e8), eights[1]);
    numbers->last = eights[count - 1];
    numbers->powers -= places;
    numbers->faults |= find_others(largest) | is_outside(tokens->lengths + pointed, 1, MOST_DIGITS);
    if (numerals->json)
        numbers->faults |= check_json_start(tokens) | (pointed & (places == 0));
}

KERNEL readings read_decimals(const spl_numerals *numerals, token_set tokens)
{
    readings numbers = {.negative = tokens.negative};
    words tails[2];
    load_tails(&tokens, tails);
    if (share_bits(tails[1], each_byte(0x40))) { /* a letter */
        take_exponents(&tokens, tails[1], &numbers);
        load_tails(&tokens, tails);
    }
    if (lanes_of(tokens.lengths > 16))
        read_significands(&tokens, tails, 3, numerals, &numbers);
    else
        read_significands(&tokens, tails, 2, numerals, &numbers);
    numbers.faults |= is_outside(numbers.powers, -MOST_POWER, MOST_POWER);
    numbers.powers &= numbers.faults == 0;
    return numbers;
}

/* a * 10^8 + b, exactly. */
KERNEL split append_eight(doubles a, doubles b)
{
    split shifted = {a * 1e8, WIDE(fmsub_pd)(a, each_double(1e8), a * 1e8)};
    doubles sum = shifted.high + b;
    return (split){sum, shifted.high - sum + b + shifted.low};
}

/* The product is right to about 102 bits. Ziv's test: if a little more and a little less round to
 * the same double, so does the exact product. Returns -1 in those lanes. */
KERNEL words store_rounded(const readings *numbers, double *values, size_t stride)
{
    split significands = append_eight(numbers->leading, numbers->last);
    split scale = powers_of_ten(numbers->powers);
    split product = multiply(significands.high, scale);
    product.low = WIDE(fmadd_pd)(significands.low, scale.high, product.low);
    doubles more = product.high + WIDE(fmadd_pd)(product.high, each_double(0x1p-98), product.low);
    doubles less = product.high + WIDE(fnmadd_pd)(product.high, each_double(0x1p-98), product.low);
    words good = (((words)more ^ (words)less) | numbers->faults) == 0;
    store_signed((doubles)((words)more | ~good), numbers->negative, values, stride);
    return good;
}

/* Each step has its own loop, since the processor overlaps iterations only if they are short. */
TARGET static bool parse(const spl_numerals *shared, const spl_token *tokens, size_t step,
                         size_t count, double *values, size_t stride)
{
    const spl_numerals numerals = *shared;
    words good = each_word(-1);
    readings numbers[BATCH];
    for (size_t left = count / LANES, size; left > 0; left -= size) {
        size = spl_min(left, BATCH);
        for (size_t i = 0; i < size; i++, tokens += LANES * step)
            numbers[i] = read_decimals(&numerals, load_tokens(numerals.text, tokens, step));
        for (size_t i = 0; i < size; i++, values += LANES * stride)
            good &= store_rounded(&numbers[i], values, stride);
    }
    return lanes_of(~good) == 0;
}
