using PixelBridge.Output.Boards;
using PixelBridge.Output.Planning;
using PixelBridge.Service.Config.Reading;

namespace PixelBridge.Service.Config;

/// <summary>A plan, or every error that stands in its way.</summary>
internal sealed record LoadResult(BridgePlan? Plan, IReadOnlyList<Problem> Errors)
{
    public static LoadResult Failed(string message) => new(null, [new Problem(0, "", message)]);
}

/// <summary>From a file's bytes to a plan for this board. It touches no device.</summary>
/// <param name="files">Null when planning for a board that this machine is not.</param>
internal sealed class PlanLoader(Board board, SystemFiles? files = null)
{
    public Board Board => board;

    public SystemFiles? Files => files;

    /// <summary>Applied to every config that is loaded, for what the command line overrides.</summary>
    public Func<BridgeConfig, BridgeConfig> Override { get; init; } = config => config;

    public LoadResult LoadFile(string path) => Load(ConfigFile.Read(path));

    public LoadResult Load(ConfigFile file) => file.WasRead ? Load(file.Bytes) : LoadResult.Failed(file.Error);

    public LoadResult Load(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > Limits.FileBytes)
        {
            return LoadResult.Failed(
                $"The file is larger than the limit of {Limits.FileBytes / 1024 / 1024} MB. Check that it is a PixelBridge config."
            );
        }

        var (problems, text) = (new Problems(), ConfigText.Decode(bytes));
        if (ConfigText.DoubtAbout(bytes, text) is { } doubt)
        {
            problems.Warn(doubt);
        }

        if (ConfigParser.Parse(text, problems) is not { } root)
        {
            return new LoadResult(null, [.. problems.Warnings, .. problems.Errors]);
        }

        var (config, nodeOf) = ConfigReader.Read(root, problems);
        var devices = PlanDevices(config, (output, why) => problems.Error(nodeOf[output.Name], why));
        if (problems.ErrorCount > 0)
        {
            return new LoadResult(null, problems.Errors);
        }

        var outputs = InConfigOrder(config, devices);
        var advice = new PatchAdvice(devices.SelectMany(device => device.Outputs));
        foreach (var output in outputs)
        {
            var device = devices.First(device => device.Outputs.Contains(output));
            foreach (var warning in device.Warnings(output).Concat(advice.About(output)))
            {
                problems.Warn(nodeOf[output.Settings.Name], warning, output.Settings.Name);
            }
        }

        return new LoadResult(
            new BridgePlan(Override(config), outputs, devices, problems.Warnings)
            {
                OutputPlaces = nodeOf.Keys.ToDictionary(name => name, name => Place.Of(nodeOf[name])),
                KeyPlaces = root
                    .Children.DistinctBy(node => node.Key, StringComparer.OrdinalIgnoreCase)
                    .ToDictionary(node => node.Key, Place.Of, StringComparer.OrdinalIgnoreCase),
            },
            []
        );
    }

    /// <summary>The plan with each output's frames long enough to reach a pixel.</summary>
    /// <returns>The plan itself if they are already, or if a device cannot send that much.</returns>
    public BridgePlan ExtendForTests(BridgePlan plan, Func<OutputSettings, int> pixel, Action<string>? refuse = null)
    {
        var config = plan.Config with { Outputs = new(plan.Config.Outputs.Select(output => output.ExtendedToPixel(pixel(output)))) };
        if (config.Outputs.All(output => output.ExtraTestPixels == 0))
        {
            return plan;
        }

        var refusals = new List<string>();
        var devices = PlanDevices(config, (_, why) => refusals.Add(why));
        if (refusals.Count > 0)
        {
            refuse?.Invoke(refusals[0]);
            return plan;
        }

        return new BridgePlan(config, InConfigOrder(config, devices), devices, plan.Warnings)
        {
            OutputPlaces = plan.OutputPlaces,
            KeyPlaces = plan.KeyPlaces,
        };
    }

    private static OutputPlan[] InConfigOrder(BridgeConfig config, DevicePlan[] devices)
    {
        var planned = devices.SelectMany(device => device.Outputs).ToDictionary(output => output.Settings.Name);
        return [.. config.Outputs.Select(output => planned[output.Name])];
    }

    private DevicePlan[] PlanDevices(BridgeConfig config, Action<OutputSettings, string> refuse)
    {
        var devices = DevicePlanner.Plan(config.Outputs, board, files, refuse);
        var slowest = devices.Select(device => device.TopFrameRate).DefaultIfEmpty().Min();
        return config.AlignLatch ? [.. devices.Select(device => device.Aligned(slowest))] : devices;
    }
}
