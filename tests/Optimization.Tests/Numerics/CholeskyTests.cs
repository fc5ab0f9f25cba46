using V2GService.Optimization.Numerics;

namespace V2GService.Optimization.Tests;

public class CholeskyTests
{
    [Theory]
    [InlineData(1, 0)]
    [InlineData(7, 7)]
    [InlineData(41, 41)]
    [InlineData(90, 1)]
    [InlineData(90, 13)]
    [InlineData(150, 45)]
    [InlineData(203, 70)]
    public void Solving_undoes_a_product_with_the_matrix(int size, int band)
    {
        (Cholesky matrix, double[,] dense, Random random) = Factored(size, band);
        double[] wanted = [.. Enumerable.Range(0, size).Select(_ => random.NextDouble() - 0.5)];
        double[] vector = new double[Dense.Pad(size)];
        Enumerable.Range(0, size).Select(i => wanted.Select((x, j) => dense[i, j] * x).Sum()).ToArray().CopyTo(vector, 0);

        matrix.Solve(vector);

        Assert.Equal(wanted, vector[..size], (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData(37, 37)]
    [InlineData(70, 70)]
    [InlineData(37, 2)]
    [InlineData(130, 50)]
    public void The_inverse_form_is_what_solving_for_each_row_gives(int size, int band)
    {
        (Cholesky matrix, _, _) = Factored(size, band);
        SparseRows rows = new(size);
        Enumerable.Range(0, size).ToList().ForEach(t => rows.Add(t - 1, -2).Add(t, 3).End());
        int stride = Dense.Pad(size);
        double[] form = [.. Enumerable.Repeat(double.NaN, size * stride)];

        matrix.InverseForm(rows, form, stride, new double[size * stride]);

        for (int t = 0; t < size; t++)
        {
            double[] column = new double[stride];
            rows.AddTo(t, 1, column);
            matrix.Solve(column);
            Assert.All(Enumerable.Range(0, t + 1), u => Assert.Equal(rows.Dot(u, column), form[(t * stride) + u], 1e-9));
        }
    }

    [Fact]
    public void A_narrow_band_takes_memory_in_proportion_to_its_size() =>
        Assert.InRange(Factored(3000, 1, keepDense: false).Matrix.Entries.Length, 6000, 3000 * 5 * Dense.Width);

    [Fact]
    public void A_singular_matrix_still_gives_a_finite_solution_of_a_consistent_system()
    {
        Cholesky matrix = new(new int[2]);
        matrix.AddOuterProduct([new Term(0, 1), new Term(1, 1)], 1);
        double[] vector = new double[Dense.Pad(2)];
        (vector[0], vector[1]) = (3, 3);

        matrix.Factor();
        matrix.Solve(vector);

        Assert.Equal(3, vector[0] + vector[1], 1e-9);
    }

    private static (Cholesky Matrix, double[,] Dense, Random Random) Factored(int size, int band, bool keepDense = true)
    {
        Random random = new(size + band);
        Cholesky matrix = new([.. Enumerable.Range(0, size).Select(j => Math.Max(0, j - band))]);
        double[,] dense = new double[keepDense ? size : 0, keepDense ? size : 0];
        for (int j = 0; j < size; j++)
        {
            Term[] row = [.. Enumerable.Range(matrix.Top(j), j - matrix.Top(j) + 1)
                .Select(i => new Term(i, i == j ? 3 : random.NextDouble() - 0.5))];
            matrix.AddOuterProduct(row, 2);
            foreach ((Term a, Term b) in row.SelectMany(_ => keepDense ? row : [], (a, b) => (a, b)))
            {
                dense[a.Variable, b.Variable] += 2 * a.Coefficient * b.Coefficient;
            }
        }

        matrix.Factor();
        return (matrix, dense, random);
    }
}
