using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace PixelBridge.Service.Tests;

/// <summary>A thread in a network namespace of its own. Sockets, threads and programs that it makes are in there too.</summary>
internal sealed partial class NetworkNamespace : IDisposable
{
    private const int NewNetwork = 0x40000000;

    private static readonly int PoolThreads = Math.Max(64, Environment.ProcessorCount);

    private readonly BlockingCollection<Task> _work = [];

    public NetworkNamespace()
    {
        Tools.Find("ip");
        Assert.Equal(PoolThreads, ThreadPool.ThreadCount);
        new Thread(() =>
        {
            foreach (var task in _work.GetConsumingEnumerable())
            {
                task.RunSynchronously(TaskScheduler.Default);
            }
        })
        {
            IsBackground = true,
        }.Start();
        Tools.Need(Run(() => Unshare(NewNetwork)) == 0, "the right to make network namespaces (root)");
        Id = Run(ThreadId);
        Ip("link set lo up");
    }

    /// <summary>What 'ip ... netns' takes.</summary>
    public int Id { get; }

    public T Run<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        _work.Add(task);
        return task.GetAwaiter().GetResult();
    }

    public string Ip(params string[] commands) => Run(() => string.Concat(commands.Select(command => Tools.Run("ip", command.Split(' ')))));

    public void Dispose() => _work.CompleteAdding();

    /// <summary>
    /// A pool thread that was born in a namespace would stay there, and cut later tests off from their servers. So the pool gets
    /// all the threads that it may ever have beforehand, and Directory.Build.props keeps them alive.
    /// </summary>
    public static void FillThreadPool()
    {
        Assert.True(ThreadPool.SetMaxThreads(PoolThreads, PoolThreads) && ThreadPool.SetMinThreads(PoolThreads, PoolThreads));
        var full = new TaskCompletionSource();
        for (var thread = 0; thread < PoolThreads; thread++)
        {
            ThreadPool.QueueUserWorkItem(_ => full.Task.Wait());
        }

        Eventually(() => ThreadPool.ThreadCount == PoolThreads, () => $"The pool has {ThreadPool.ThreadCount} threads.");
        full.SetResult();
    }

    [LibraryImport("libc", EntryPoint = "unshare")]
    private static partial int Unshare(int flags);

    [LibraryImport("libc", EntryPoint = "gettid")]
    private static partial int ThreadId();
}
