namespace Cica.Numerics.Tests;

public class ComputePoolTests
{
    [Fact]
    public async Task Cancelling_stops_work_inside_a_product()
    {
        using var pool = new ComputePool(2);
        using var cancellation = new CancellationTokenSource();
        var matrix = new Matrix(300, 300);

        var work = pool.RunAsync(
            () =>
            {
                cancellation.Cancel();
                return Dense.Multiply(matrix, matrix);
            },
            cancellation.Token
        );

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => work);
    }

    [Fact]
    public async Task Nested_loops_finish_and_a_failure_reaches_the_caller()
    {
        using var pool = new ComputePool(2);
        var token = TestContext.Current.CancellationToken;

        int[] sums = await pool.RunAsync(() => Compute.Map(20, i => Compute.Map(10, j => i * j).Sum()), token);

        Assert.Equal(Enumerable.Range(0, 20).Select(i => 45 * i), sums);
        await Assert.ThrowsAsync<DivideByZeroException>(() =>
            pool.RunAsync(() => Compute.Map(8, i => 1 / (i - 5)), token)
        );
    }
}
