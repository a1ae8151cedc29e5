using PixelBridge.VectorCheck;

namespace PixelBridge.Service.Tests;

public class VectorTests
{
    [Fact]
    public void Every_vector_routine_agrees_with_its_plain_twin()
    {
        var results = VectorComparisons.All().ToArray();
        Assert.NotEmpty(results);
        Assert.Empty(results.Where(result => !result.Same).Select(result => result.Name));
    }
}
