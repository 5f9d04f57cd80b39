namespace Cica.Numerics;

/// <summary>One-to-one matching of the rows of a cost matrix to its columns.</summary>
internal static class Assignment
{
    /// <summary>
    /// The column of each row in a matching of least total cost, by shortest augmenting paths (the Hungarian method).
    /// With more rows than columns, the rows left over get -1.
    /// </summary>
    public static int[] Cheapest(Matrix cost)
    {
        if (!cost.Values.All(double.IsFinite))
        {
            throw new ArgumentException("Every cost must be finite.", nameof(cost));
        }

        return cost.Rows > cost.Columns ? Owners(cost.Transpose()) : Invert(Owners(cost), cost.Rows);
    }

    /// <summary>The matching with the largest total of |similarity|.</summary>
    public static int[] MostAlike(Matrix similarity) =>
        Cheapest(Matrix.Create(similarity.Rows, similarity.Columns, (i, j) => -Math.Abs(similarity[i, j])));

    /// <summary>The column of each row when the cheapest free pair is taken again and again; ties go by row, then column.</summary>
    public static int[] Greedy(Matrix cost)
    {
        int[] columns = [.. Enumerable.Repeat(-1, cost.Rows)];
        foreach (int at in Ranking.Ascending(cost.Values))
        {
            var (row, column) = Math.DivRem(at, cost.Columns);
            columns[row] = columns[row] < 0 && !columns.Contains(column) ? column : columns[row];
        }

        return columns;
    }

    private static int[] Invert(int[] owners, int rows) =>
        [.. Enumerable.Range(0, rows).Select(row => Array.IndexOf(owners, row))];

    /// <summary>The row of each column, or -1, where rows are no more than columns.</summary>
    private static int[] Owners(Matrix cost)
    {
        // One column more than there are holds the row that is being placed.
        int columns = cost.Columns,
            root = columns;
        double[] rowPrice = new double[cost.Rows],
            columnPrice = new double[columns + 1],
            slack = new double[columns];
        int[] owner = [.. Enumerable.Repeat(-1, columns + 1)],
            previous = new int[columns];
        var reached = new bool[columns + 1];
        for (int row = 0; row < cost.Rows; row++)
        {
            owner[root] = row;
            Array.Fill(slack, double.PositiveInfinity);
            Array.Clear(reached);
            int at = root;
            while (owner[at] >= 0)
            {
                reached[at] = true;
                int next = -1;
                for (int j = 0; j < columns; j++)
                {
                    double reduced = cost[owner[at], j] - rowPrice[owner[at]] - columnPrice[j];
                    if (!reached[j] && reduced < slack[j])
                    {
                        (slack[j], previous[j]) = (reduced, at);
                    }

                    next = !reached[j] && (next < 0 || slack[j] < slack[next]) ? j : next;
                }

                double step = slack[next];
                for (int j = 0; j <= columns; j++)
                {
                    if (reached[j])
                    {
                        rowPrice[owner[j]] += step;
                        columnPrice[j] -= step;
                    }
                    else
                    {
                        slack[j] -= step;
                    }
                }

                at = next;
            }

            for (; at != root; at = previous[at])
            {
                owner[at] = owner[previous[at]];
            }
        }

        return owner[..columns];
    }
}
