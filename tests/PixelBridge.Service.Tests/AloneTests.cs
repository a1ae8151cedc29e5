namespace PixelBridge.Service.Tests;

public class AloneTests
{
    /// <summary>What only a test that runs alone may use.</summary>
    private static readonly string[] SharedByTheProcess = ["GC.Get", "OwnThreads.", "/proc/self/fd", "SetEnvironmentVariable", "rlimit("];

    [Fact]
    public void Each_file_that_counts_or_changes_what_the_process_shares_marks_a_test_to_run_alone()
    {
        var folder = Repository.PathOf("tests/PixelBridge.Service.Tests");
        var unmarked =
            from file in Directory.GetFiles(folder, "*Tests*.cs", SearchOption.AllDirectories)
            let text = File.ReadAllText(file)
            where Path.GetFileName(file) != "AloneTests.cs" && !text.Contains("[Alone]")
            where SharedByTheProcess.Any(use => text.Contains(use, StringComparison.OrdinalIgnoreCase))
            select Path.GetFileName(file);
        Assert.Empty(unmarked);
    }

    [Fact]
    [Alone]
    public void A_marked_test_is_kept_from_running_beside_others()
    {
        var collection = Assert.IsAssignableFrom<Xunit.v3.IXunitTestCollection>(TestContext.Current.TestCollection);
        Assert.True(collection.DisableParallelization);
    }
}
