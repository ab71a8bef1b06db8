"""The SQL functions behind search. Each tenant has its own, so that a schema stands alone.

Their bodies are standard SQL, which binds names when it is defined; a restore has no search path.
"""

from django.db import migrations

FUNCTIONS = r"""
-- Drops accents, spells out ligatures and straightens quotes. Й is a letter of its own and keeps its breve.
CREATE FUNCTION folio_unaccent(value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN translate(
    replace(replace(replace(replace(replace(replace(replace(replace(
        normalize(
            regexp_replace(normalize(value, NFKD), '(?<![иИ])\u0306|[\u0300-\u0305\u0307-\u036f\ufe20-\ufe2f]', '', 'g'),
            NFC),
        'ß', 'ss'), 'ẞ', 'SS'), 'æ', 'ae'), 'Æ', 'AE'), 'œ', 'oe'), 'Œ', 'OE'), 'þ', 'th'), 'Þ', 'TH'),
    'øØłŁđĐðÐħĦıŧŦŋŊς‘’‚‛ʼʻ“”„‟‐‒–—−',
    'oOlLdDdDhHitTnNσ' || repeat('''', 6) || repeat('"', 4) || '-----');

CREATE FUNCTION folio_fold_any(value text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN lower(folio_unaccent(value) COLLATE "default");

-- Most text is ASCII, which needs none of the above.
CREATE FUNCTION folio_fold(value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN octet_length(value) = length(value) THEN lower(value COLLATE "C") COLLATE "default"
            ELSE folio_fold_any(value) END;

-- The folded words, with one space around each: ' cd rom '.
CREATE FUNCTION folio_words(value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN regexp_replace(' ' || folio_fold(value) || ' ' COLLATE "default", '[^[:alnum:]]+', ' ', 'g');

CREATE FUNCTION folio_sort_key(value text) RETURNS text LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE
RETURN left(folio_fold(left(value, 2000)), 200);

-- Every run of three characters, as a number. A | stands for something unknown, and no run holds one.
CREATE FUNCTION folio_runs(words text) RETURNS integer[] LANGUAGE plpgsql IMMUTABLE STRICT PARALLEL SAFE AS $$
BEGIN
    RETURN ARRAY(SELECT hashtext(run COLLATE "C")
                 FROM (SELECT substr(words, start, 3) FROM generate_series(1, length(words) - 2) start) runs (run)
                 WHERE strpos(run, '|') = 0);
END $$;

-- The cost tells the planner to use the index rather than call this.
CREATE FUNCTION folio_trigrams(value text) RETURNS integer[] LANGUAGE sql IMMUTABLE STRICT PARALLEL SAFE COST 1000
RETURN CASE WHEN octet_length(value) > 8000 THEN '{0}' ELSE folio_runs(folio_words(value)) END;

CREATE FUNCTION folio_like_literal(value text) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN replace(replace(replace(value, '\', '\\'), '%', '\%'), '_', '\_');

CREATE FUNCTION folio_joined(list jsonb) RETURNS text LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN (SELECT string_agg(item, ' ') FROM jsonb_array_elements_text(list) item);

-- A list's product ids without their hyphens and remarks, as a scanner reads them.
CREATE FUNCTION folio_product_numbers(list jsonb) RETURNS text[] LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN ARRAY(SELECT left(substring(upper(translate(item ->> 'productId', '- ', '')) FROM '[0-9]+X?'), 20)
             FROM jsonb_array_elements(list) item);

-- The number that a text spells, or null.
CREATE FUNCTION folio_number(value text) RETURNS numeric LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN length(value) < 400 AND value ~ '^ *[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,3})? *$'
            THEN value::numeric END;
"""


class Migration(migrations.Migration):
    initial = True
    operations = [
        migrations.RunSQL(
            [FUNCTIONS],
            "DROP FUNCTION folio_number, folio_product_numbers, folio_joined, folio_like_literal, folio_trigrams, folio_runs, folio_sort_key, folio_words, folio_fold, folio_fold_any, folio_unaccent",
        )
    ]
