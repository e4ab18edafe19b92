-- A café's orders. `key`, `action` and `end` are keywords elsewhere, and names here.
CREATE TABLE IF NOT EXISTS customers (
    key  INTEGER PRIMARY KEY AUTOINCREMENT,
    name VARCHAR(40) NOT NULL UNIQUE ON CONFLICT IGNORE COLLATE nocase
);

create table orders (
    customer integer references customers (key) on delete cascade on update no action,
    action   text default 'eat in' check (action in ('eat in', 'take away')),
    cents    integer not null,
    end      text,
    unique (customer, end desc)
);

INSERT INTO customers (name) VALUES ('Zoë'), ('O''Neill')
    ON CONFLICT (name) DO UPDATE SET name = excluded.name RETURNING key;

UPDATE orders SET cents = cents * 9 / 10, end = ?1
    WHERE action = 'take away' AND cents BETWEEN 500 AND 5e3;

/* The best customers,
   with their rank. */
WITH totals AS (SELECT customer, sum(cents) AS total FROM orders GROUP BY customer HAVING count(*) > 1)
SELECT c.name,
       CASE WHEN t.total IS NOT NULL THEN CAST(t.total AS REAL) / 100 ELSE 0 END AS "spent (€)",
       rank() OVER (ORDER BY t.total DESC NULLS LAST) place
FROM customers c LEFT OUTER JOIN totals t ON t.customer = c.key
WHERE c.name NOT LIKE 'test\_%' ESCAPE '\'
ORDER BY place LIMIT 10 OFFSET 0;

DELETE FROM main.customers WHERE NOT EXISTS (SELECT * FROM orders WHERE customer = key)
