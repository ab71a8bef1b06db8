"""Words in any script, and ISBNs and ISSNs among other text. `folio_fold` stays, as it says which names are the same."""

from django.db import migrations

# Thai, Lao, Myanmar, Khmer, kana, Han and Hangul.
UNSPACED = (
    r"\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005-\u3007\u3040-\u30ff\u3100-\u312f\u31f0-\u31ff"
    r"\u3400-\u9fff\uac00-\ud7a3\uf900-\ufaff\U00020000-\U0003ffff"
)
# Soft hyphens and direction marks, Hebrew points, and Arabic vowel marks, hamza and tatweel.
UNTYPED = (
    r"\u00ad\u061c\u200d-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufe00-\ufe0f\ufeff\U000e0100-\U000e01ef"
    r"\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7\ufb1e"
    r"\u0610-\u061a\u0621\u0640\u064b-\u065f\u0670\u0674\u06d6-\u06ed"
)
# What stands within a word as an apostrophe does: ayn, alif, soft and hard signs, geresh, and joints of no width.
JOINTS = r"`\u00b7\u02b9-\u02bf\u05f3\u05f4\u200b\u200c\u2032"
# Arabic letters with hamza or in a Persian form, and Arabic and Persian digits.
VARIANTS = (
    r"\0622\0623\0625\0671\0624\0626\0649\06cc\06a9\0629\06c0\06d5\06c2\06d3"
    r"\0660\0661\0662\0663\0664\0665\0666\0667\0668\0669\06f0\06f1\06f2\06f3\06f4\06f5\06f6\06f7\06f8\06f9"
)
BARE = r"\0627\0627\0627\0627\0648\064a\064a\064a\0643\0647\0647\0647\06c1\06d2" + "0123456789" * 2


def numbers_with(gap: str) -> str:
    """A barcode with its add-on digits, an ISBN of ten, or an ISSN."""
    digit, check = f"(?:{gap}[0-9])", f"{gap}[0-9X]"
    kinds = f"{digit}{{12}}(?:[0-9]{{2}}|[0-9]{{5}})?|{digit}{{8}}{check}|{digit}{{6}}{check}"
    return f"(?<![0-9])[0-9](?:{kinds})(?![0-9])"


FUNCTIONS = rf"""
-- Folded words with spaces around them, and an apostrophe for each joint. An unspaced script's letters are words.
CREATE FUNCTION folio_jointed_words(value text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN regexp_replace(
    regexp_replace(
        regexp_replace(
            translate(
                regexp_replace(' ' || folio_fold(replace(value, U&'\00b4', '''')) || ' ' COLLATE "default", '[{UNTYPED}]', '', 'g'),
                U&'{VARIANTS}', U&'{BARE}'),
            '[{JOINTS}]|(?<=[\u05d0-\u05ea])"', '''', 'g'),
        '[{UNSPACED}]', ' \& ', 'g'),
    '[^[:alnum:]'']+', ' ', 'g');

-- With each joint as a space, as nothing, or as the | of an unknown character.
CREATE FUNCTION folio_spelled(words text, joint text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN regexp_replace(replace(words, '''', joint), '  +', ' ', 'g');

CREATE FUNCTION folio_both_spellings(words text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN CASE WHEN strpos(words, '''') = 0 THEN words ELSE folio_spelled(words, ' ') || '|' || folio_spelled(words, '') END;

-- What terms are looked for in: ' dean s list | deans list '.
CREATE FUNCTION folio_search_words(value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN octet_length(value) = length(value) AND strpos(value, '''') = 0 AND strpos(value, '`') = 0
            THEN folio_words(value) ELSE folio_both_spellings(folio_jointed_words(value)) END;

-- With a | wherever a word may go on.
CREATE FUNCTION folio_word_starts(words text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN regexp_replace(words, '([^ {UNSPACED}]) ', '\1| ', 'g');

-- The same runs, in one pass: substr() would count the characters from the start for each one.
CREATE OR REPLACE FUNCTION folio_runs(words text) RETURNS integer[] LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
DECLARE
    letters text[] := string_to_array(words, NULL);
BEGIN
    RETURN ARRAY(SELECT hashtext(run COLLATE "C")
                 FROM (SELECT unnest(letters) || unnest(letters[2:]) || unnest(letters[3:])) runs (run)
                 WHERE strpos(run, '|') = 0);
END $$;

CREATE OR REPLACE FUNCTION folio_trigrams(value text) RETURNS integer[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
RETURN CASE WHEN octet_length(value) > 8000 THEN '{{0}}' ELSE folio_runs(folio_search_words(value)) END;

-- Every ISBN, ISSN and barcode among a list's product ids. A space may lie within a number or end it, so both are tried.
CREATE OR REPLACE FUNCTION folio_product_numbers(list jsonb) RETURNS text[] LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE COST 1000 AS $$
DECLARE
    numbers text[] := '{{}}';
    written text;
    number text;
BEGIN
    IF jsonb_typeof(list) IS DISTINCT FROM 'array' THEN
        RETURN numbers;
    END IF;
    FOR item IN 0 .. jsonb_array_length(list) - 1 LOOP
        written := list -> item ->> 'productId';
        IF written ~ '^(97[89][0-9]{{10}}|[0-9]{{9}}[0-9X])$' THEN
            numbers := numbers || written;
            CONTINUE;
        END IF;
        written := upper(normalize(left(written, 2000), NFKC) COLLATE "C");
        written := regexp_replace(written, '[\u00ad\u058a\u05be\u200b-\u200f\u2010-\u2015\u2043\u2060\u2212\u30fc]', '-', 'g');
        written := regexp_replace(written, 'ISBN[- ]?1[03](?![0-9])', ' ', 'g');
        FOR number IN
            SELECT DISTINCT left(translate(hit[1], '- ', ''), 13)
            FROM unnest(ARRAY['{numbers_with("-?")}', '{numbers_with("[- ]*")}']) pattern, regexp_matches(written, pattern, 'g') hit
            ORDER BY 1
        LOOP
            numbers := numbers || number;
            IF number ~ '^977[0-9]{{10}}$' THEN  -- A magazine's barcode holds its ISSN, without the check digit.
                numbers := numbers || (
                    SELECT substr(number, 4, 7) || substr('0X987654321', sum(substr(number, 3 + place, 1)::int * (9 - place))::int % 11 + 1, 1)
                    FROM generate_series(1, 7) place);
            END IF;
        END LOOP;
    END LOOP;
    RETURN numbers;
END $$;
"""

FORMER_FUNCTIONS = """
CREATE OR REPLACE FUNCTION folio_trigrams(value text) RETURNS integer[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
RETURN CASE WHEN octet_length(value) > 8000 THEN '{0}' ELSE folio_runs(folio_words(value)) END;

CREATE OR REPLACE FUNCTION folio_product_numbers(list jsonb) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(SELECT left(substring(upper(translate(item ->> 'productId', '- ', '')) FROM '[0-9]+X?'), 20)
             FROM jsonb_array_elements(list) item);

DROP FUNCTION folio_word_starts, folio_search_words, folio_both_spellings, folio_spelled, folio_jointed_words;
"""

# In the same transaction, so that no search meets an index made by the former functions.
REBUILD_INDEXES = """
DO $$
DECLARE
    stale regclass;
BEGIN
    FOR stale IN
        SELECT DISTINCT indexrelid FROM pg_index JOIN pg_depend ON classid = 'pg_class'::regclass AND objid = indexrelid
        WHERE refclassid = 'pg_proc'::regclass AND refobjid IN ('folio_trigrams'::regproc, 'folio_product_numbers'::regproc)
    LOOP
        EXECUTE 'REINDEX INDEX ' || stale;
    END LOOP;
END $$
"""


class Migration(migrations.Migration):
    dependencies = [("database", "0001_initial")]
    operations = [migrations.RunSQL([FUNCTIONS, REBUILD_INDEXES], [FORMER_FUNCTIONS, REBUILD_INDEXES])]
