global using static StreamEvt.Tests.Streams;
