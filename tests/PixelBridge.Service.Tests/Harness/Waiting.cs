namespace PixelBridge.Service.Tests;

internal static class Waiting
{
    /// <summary>Waits for another thread. The limit only ends a failing test; it is not a claim about speed.</summary>
    public static void Eventually(Func<bool> condition, Func<string> otherwise, Action? meanwhile = null)
    {
        for (var deadline = Environment.TickCount64 + 30_000; Environment.TickCount64 < deadline; Thread.Sleep(meanwhile is null ? 2 : 20))
        {
            meanwhile?.Invoke();
            if (condition())
            {
                return;
            }
        }

        Assert.Fail(otherwise());
    }

    /// <summary>Keeps a sender alive until the result is disposed of. Use it whenever a test asks who is sending or what is live.</summary>
    public static Repeater Repeat(Action send, int everyMs = 25) => new(send, everyMs);
}
