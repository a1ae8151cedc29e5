namespace PixelBridge.Service.Tests;

/// <summary>
/// Marks a test, or each test of a class, to run while no other test does. A test needs this if it counts allocated bytes, threads or
/// descriptors, or if it changes something that the whole process shares, such as an environment variable or a resource limit.
/// It also needs this if a port must be free the moment that its socket is closed: a program that another test is starting holds
/// a copy of every socket for an instant.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Class)]
internal sealed class AloneAttribute : Attribute;
