use pathvia_io::{CoordinateSystem, Direction};

use super::*;

#[test]
fn columns_without_a_header_are_assumed_aloud() {
    for (text, expected, note) in [
        ("a,b\nb,c\n", "a>b 1, b>c 1", "every edge costs 1"),
        ("1,2,0\n1,2,2.5\n2,2,1\n", "1>2 0, 1>2 2.5, 2>2 1", "source, target, weight"),
        ("0,7,8,5\n1,8,9,6\n", "7>8 5, 8>9 6", "id, source, target, cost"),
        ("u,v,3\nv,w,4\n", "u>v 3, v>w 4", "no header"),
    ] {
        assert_eq!(edges(&read(text)), expected);
        noted(&read(text), note);
    }
    assert_eq!(read("e0,7,8,5\ne1,8,9,6\n").edge_keys, [Some("e0".into()), Some("e1".into())]);
    refused("1,7,8,5\n1,8,9,6\n", "line 2: there are four columns and no header");
    refused("a,b,1,2,3\n", "5 columns and no header");
}

#[test]
fn headers_are_known_in_any_order() {
    for text in [
        "source,target,weight\na,b,2\n",
        "note,Cost,DST,Src\nhi,2,b,a\n",
        ",u,v,key,length\n0,a,b,0,2\n",
        "to_node_id,from_node_id,dist\nb,a,2\n",
        "# FromNodeId\tToNodeId\tWeight\na\tb\t2\n",
        "# source target weight\na b 2\n",
        "id,here,there,distance\n1,a,b,2\n",
    ] {
        assert_eq!(edges(&read(text)), "a>b 2", "{text}");
    }
}

#[test]
fn columns_can_be_named_or_numbered() {
    let named = |source: &str, target: &str, weight: &str| {
        options(|options| {
            (options.source_column, options.target_column) = (Some(source.into()), Some(target.into()));
            options.weight = Some(weight.into());
        })
    };
    let text = "Timetable\nminutes,arrives,line,leaves\n4,b,red,a\n";
    assert_eq!(edges(&read_with(text, &named("Leaves", "arrives", "minutes"))), "a>b 4");
    assert_eq!(edges(&read_with("4,b,red,a,9\n", &named("4", "2", "1"))), "a>b 4");
    refused(text, "--source-column");
    refused_with(text, &named("leave", "arrives", "minutes"), "no column is named \"leave\"");
    refused_with(text, &named("leaves", "arrives", "minuts"), "did you mean \"minutes\"");
    refused_with(text, &named("leaves", "leaves", "minutes"), "three different columns");
}

#[test]
fn the_choice_of_weight_is_explained() {
    let unit = read("from,to,lanes,road,toll\na,b,5,A1,2\n");
    assert_eq!((edges(&unit).as_str(), &unit.weight), ("a>b 1", &None));
    noted(&unit, "every edge costs 1; --weight can choose \"lanes\", \"toll\"");
    let two = read("from,to,length,cost\na,b,5,2\n");
    assert_eq!(edges(&two), "a>b 2");
    noted(&two, "could choose \"length\"");
    refused("from,to,cost,cost\na,b,5,2\n", "could mean any of");
}

#[test]
fn bad_rows_are_refused_with_their_line() {
    for (cell, cause) in [
        ("-1", "\"-1\" is negative"),
        ("far", "\"far\" is not a number"),
        ("NaN", "\"NaN\" is not"),
        ("1e999", "\"1e999\" is above"),
        ("", "is missing"),
    ] {
        refused(format!("a,b,{cell}\nb,c,1\n"), &format!("input, line 1: the length {cause}"));
        refused(format!("from,to,cost\n\n\"a\nb\",c,1\nb,c,{cell}\n"), &format!("line 5: the length {cause}"));
    }
    refused("a,b,\nb,c,\n", "the length is missing");
    refused("from,to,cost\na,,1\n", "line 2: the cell under \"to\" names no node");
    refused("from,to,cost\n", "no edge below it");
    refused("a,b,1\nfrom,to,cost\nb,c,1\n", "line 1: this row comes before the header");
    refused("a,start\nstart,end\n", "line 1: this row comes before the header");
    refused("start,end\nend,a\n", "could be a header or an edge");
    refused("to,distance,road\na,5,A1\n", "which of the columns");
    refused("\"a\"b,c,1\n", "line 1: text follows a closing quote");
}

#[test]
fn names_stay_text() {
    let network = read("from,to,cost\n007,7,1\n\"Portland, OR\",\"5\"\" pipe\",1\n#1,7.0,1\n");
    assert_eq!(edges(&network), "007>7 1, Portland, OR>5\" pipe 1, #1>7.0 1");
    noted(&network, "line 4 was read as an edge");
    noted(&network, "\"7\" and \"7.0\" are different nodes");
    assert_eq!(read("1,01,5\n+1,1.0,5\n1,01,5\n").graph.node_count(), 4);
}

#[test]
fn pgrouting_costs_close_a_direction_when_negative() {
    let text = "id,source,target,length,cost,reverse_cost\n1,a,b,9,1,2\n2,b,c,8,-1,3\n3,c,d,7,4,-1\n4,d,e,6,-1,-1\n";
    assert_eq!(edges(&read(text)), "a>b 1, b>a 2, c>b 3, c>d 4");
    assert_eq!(read(text).graph.node_count(), 5);
    assert_eq!(edges(&read_with(text, &weight("length"))), "a>b 9, b>a 9, c>b 8, c>d 7");
    refused("source,target,cost,reverse_cost\na,b,1,\n", "line 2: the length is missing");
}

#[test]
fn direction_comes_from_the_option_or_from_gephi() {
    assert_eq!(read_with("a,b,1\n", &options(|options| options.undirected = true)).direction(), Direction::Undirected);
    let gephi = read("Source,Target,Type,Weight\na,b,Directed,1\nb,c,Undirected,2\n");
    assert_eq!((edges(&gephi).as_str(), gephi.direction()), ("a>b 1, b-c 2", Direction::Mixed));
    noted(&read("from,to,cost,oneway\na,b,1,no\n"), "\"oneway\" is not used");
}

#[test]
fn networkx_dictionaries_give_attributes() {
    let text = "a b {'name': \"it's, {far}\", 'via': [1, 2], 'weight': np.float64(2.5)}\nb c {'weight': 1}\n";
    assert_eq!(edges(&read(text)), "a>b 2.5, b>c 1");
    refused("a b {'weight': 1}\nb c {}\n", "line 2: the edge from \"b\" to \"c\" has no \"weight\"");
    refused("a b {'weight': 1}\nb c {'weight': 1", "line 2: expected");
}

#[test]
fn a_node_table_adds_labels_and_positions() {
    let folder = tempfile::tempdir().unwrap();
    let with_nodes = |text: &str| {
        let path = folder.path().join("nodes.csv");
        std::fs::write(&path, text).unwrap();
        options(|options| options.node_table = Some(path))
    };
    let network =
        read_with("1,2,5\n", &with_nodes("Stops\nLat;Lon;ID;Name\n48,137;11,575;1;Depot\nNaN;;2;\n1;2;3;Far\n"));
    assert_eq!(network.coordinate_system, Some(CoordinateSystem::Geographic));
    assert_eq!((position(&network, "Depot"), position(&network, "2")), (Some((11.575, 48.137)), None));
    noted(&network, "1 of the nodes are only in the node table");
    assert_eq!(read_with("1,2,5\n", &with_nodes("id,x,y\n1,2,3\n")).coordinate_system, Some(CoordinateSystem::Planar));
    refused_with("1,2,5\n", &with_nodes("id,x,y\n1,2,3\n2,east,3\n"), "nodes.csv, line 3: the coordinate \"east\"");
    refused_with("1,2,5\n", &with_nodes("id,x,y\n1,2,3\n1,2,4\n"), "listed twice");
    refused_with("1,2,5\n", &with_nodes("Park,lat,long,ID\n1,47,8,x01\n2,47,8,\n"), "line 3: the id cell is empty");
    assert_eq!(position(&read_with("1,2,5\n", &with_nodes("n:ID,x:int,y:int\n1,2,3\n")), "1"), Some((2.0, 3.0)));
    refused_with("1,2,5\n", &with_nodes("id,x,y\na,2,3\n"), "names no node of the graph");
}
