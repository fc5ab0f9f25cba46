using V2GService.Optimization.Numerics;
using V2GService.Optimization.Numerics.Sparse;

namespace V2GService.Optimization.Tests;

public class SparseLdlTests
{
    public static TheoryData<int> Seeds => Audit.Seeds(30);

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_quasi_definite_system_has_the_solution_of_a_dense_solve(int seed)
    {
        Random random = new(seed);
        int size = random.Next(1, 160), reach = random.Next(1, 40);
        SparsePattern pattern = new(size);
        (List<double> values, double[,] dense) = ([], new double[size, size]);
        void Add(int one, int other, double value)
        {
            pattern.Entries.Add((one, other));
            values.Add(value);
            dense[one, other] = dense[other, one] += value;
        }

        for (int i = 0; i < size; i++)
        {
            (pattern.IsNegative[i], pattern.IsDense[i]) = (random.Next(3) == 0, random.Next(40) == 0);
            Add(i, i, pattern.IsNegative[i] ? -0.1 : 0.1);
            for (int links = i > 0 ? random.Next(pattern.IsDense[i] ? size : 4) : 0; links > 0; links--)
            {
                // Within a sign a spring keeps the block definite. Across signs any entry will do.
                (int other, double weight) = (random.Next(pattern.IsDense[i] ? 0 : Math.Max(0, i - reach), i), random.NextDouble());
                double own = pattern.IsNegative[i] != pattern.IsNegative[other] ? 0 : pattern.IsNegative[i] ? -weight : weight;
                Add(i, i, own);
                Add(other, other, own);
                Add(other, i, -weight);
            }
        }

        double[] vector = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)], expected = Gauss(dense, [.. vector]);
        using WorkerThreads workers = new(1 + (seed % 3));
        SparseLdl matrix = new(pattern, workers, default);

        matrix.Factor([.. values.Select(value => 2 * value)], default);
        matrix.Factor([.. values], default);
        matrix.Solve(vector);

        Assert.Equal(expected, vector, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void The_factor_of_chains_that_are_tied_in_time_grows_with_their_length()
    {
        static long Entries(int periods)
        {
            const int Chains = 9;
            SparsePattern pattern = new(periods * Chains);
            for (int i = 0; i < pattern.Size; i++)
            {
                pattern.Entries.AddRange([(i, i), (i, i - (i % Chains)), (i, i < Chains ? i : i - Chains)]);
            }

            using WorkerThreads workers = new(1);
            return new SparseLdl(pattern, workers, default).Entries;
        }

        Assert.InRange((double)Entries(4000) / Entries(400), 9, 11);
    }

    /// <summary>Elimination with partial pivoting.</summary>
    private static double[] Gauss(double[,] matrix, double[] vector)
    {
        int size = vector.Length;
        double[][] rows = [.. vector.Select((value, i) => (double[])[.. Enumerable.Range(0, size).Select(j => matrix[i, j]), value])];
        for (int k = 0; k < size; k++)
        {
            int best = Enumerable.Range(k, size - k).MaxBy(i => Math.Abs(rows[i][k]));
            (rows[k], rows[best]) = (rows[best], rows[k]);
            for (int i = 0; i < size; i++)
            {
                double factor = i == k ? 0 : rows[i][k] / rows[k][k];
                rows[i] = [.. rows[i].Zip(rows[k], (own, pivots) => own - (factor * pivots))];
            }
        }

        return [.. rows.Select((row, i) => row[size] / row[i])];
    }
}
