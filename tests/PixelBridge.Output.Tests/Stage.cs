using Microsoft.Extensions.Time.Testing;
using PixelBridge.Output.Driving;
using PixelBridge.Output.Planning;
using PixelBridge.Output.Ports;
using PixelBridge.Output.Rendering;

namespace PixelBridge.Output.Tests;

/// <summary>A driver on a fake clock, stepped by hand, with a bus that writes down what the chips latch.</summary>
internal sealed class Stage
{
    private readonly FakeTimeProvider _time;

    public Stage(OutputSettings settings, Stage? beside = null)
    {
        _time = beside?._time ?? new FakeTimeProvider();
        Clock = beside?.Clock ?? new MonotonicClock(_time);
        Driver = new DeviceDriver(plan => new Port(this, (SpiPlan)plan, ++Opened), Clock);
        Device = Assign(settings);
    }

    public MonotonicClock Clock { get; }

    public DeviceDriver Driver { get; }

    public DeviceEngine Device { get; private set; }

    public OutputEngine Engine => Device.Outputs[0];

    public List<(double Ms, byte[] Pixels)> Sent { get; } = [];

    public int[] Levels => [.. Sent.Select(frame => (int)frame.Pixels[0])];

    public int Opened { get; private set; }

    public int Closed { get; private set; }

    /// <summary>Runs during each transfer.</summary>
    public Action During { get; set; } = () => { };

    /// <summary>As spidev's bufsiz.</summary>
    public int LongestFrame { get; set; } = int.MaxValue;

    /// <summary>Whether a transfer moves the clock, as on a real bus.</summary>
    public bool Blocks { get; init; } = true;

    public DeviceEngine Assign(OutputSettings settings)
    {
        Device = settings.Plan().Engine(Driver.Link);
        Driver.Assign(new Assignment(Device));
        return Device;
    }

    public void Frame(int level)
    {
        Engine.StageFrame(Fill(level, 512), Clock.Now);
        Device.ShowStaged(Clock.Now);
    }

    public void Pass(double milliseconds) => _time.Advance(Ms(milliseconds));

    /// <summary>Steps the drivers only when they ask, as their threads would.</summary>
    public void Run(double milliseconds, params Stage[] others)
    {
        var end = Clock.Now + Ms(milliseconds);
        for (var steps = 0; Clock.Now < end; steps++)
        {
            var next = others.Append(this).Min(stage => stage.Driver.Step() ?? end);
            _time.Advance(TimeSpan.FromTicks(Math.Max(0, Math.Min(next.Ticks, end.Ticks) - Clock.Now.Ticks)));
            Assert.True(steps < 100_000, "The driver spins.");
        }
    }

    private sealed class Port(Stage stage, SpiPlan plan, int number) : IPixelPort
    {
        public void Write(ReadOnlySpan<byte> frame)
        {
            Assert.Equal(stage.Opened, number);
            var (start, during) = (stage.Clock.Now, stage.During);
            during();
            if (frame.Length > stage.LongestFrame)
            {
                throw new DeviceException(new("Too long.", "Raise it."));
            }

            stage.Sent.Add((start.TotalMilliseconds, plan.Latch(frame)));
            stage._time.Advance(stage.Blocks ? plan.Format.Duration : default);
        }

        public void Dispose()
        {
            number = -1;
            stage.Closed++;
        }
    }
}
