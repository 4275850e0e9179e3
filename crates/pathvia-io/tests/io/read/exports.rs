//! Edge tables as other programs write them.

use super::*;

#[test]
fn each_programs_export_is_the_same_graph() {
    for (program, text) in [
        ("Neo4j", ":START_ID,:END_ID,:TYPE,distance:float\nA,B,ROAD,1\nB,C,ROAD,2\n"),
        ("Neo4j", "km:int,stop:END_ID(Town),stop:START_ID(Town)\n1,B,A\n2,C,B\n"),
        ("APOC", "\"_start\",\"_end\",\"_type\",\"cost\"\n\"A\",\"B\",\"ROAD\",\"1\"\n\"B\",\"C\",\"ROAD\",\"2\"\n"),
        ("Cypher", "a.name,b.name,r.distance\nA,B,1\nB,C,2\n"),
        ("Neptune", "~id,~from,~to,~label,dist:Int\n7,A,B,route,1\n8,B,C,route,2\n"),
        ("R", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",\"A\",\"B\",1\n\"2\",\"B\",\"C\",2\n"),
        ("R", "X1;X2;X3\nA;B;1,0\nB;C;2,0\n"),
        ("R", "\"from\" \"to\" \"weight\"\n\"1\" \"A\" \"B\" 1\n\"2\" \"B\" \"C\" 2\n"),
        ("pandas", ",0,1,2\n0,A,B,1\n1,B,C,2\n"),
        ("pandas", "0,1,2\nA,B,1\nB,C,2\n"),
        ("pandas", "Unnamed: 0,here,there,km\n0,A,B,1\n1,B,C,2\n"),
        ("Spark", "_c0,_c1,_c2\nA,B,1\nB,C,2\n"),
        ("QGIS", "InputID,TargetID,Distance\nA,B,1\nB,C,2\n"),
        ("QGIS", "field_1,field_2,field_3,field_4\n7,A,B,1\n8,B,C,2\n"),
        ("QGIS", "origin_id,destination_id,entry_cost,network_cost,total_cost\nA,B,0,9,1\nB,C,0,9,2\n"),
        ("ArcGIS", "OBJECTID,F_NODE,T_NODE,Shape_Length\n1,A,B,1\n2,B,C,2\n"),
        ("pgRouting", "start_vid,end_vid,agg_cost\nA,B,1\nB,C,2\n"),
        ("psql", " source | target | cost\n--------+--------+------\n A | B | 1\n B | C | 2\n(2 rows)\n"),
        ("Markdown", "| from | to | km |\n|---|---|--:|\n| A | B | 1 |\n| B | C | 2 |\n"),
        ("Excel", "\"from,to,km\"\n\"A,B,1\"\n\"B,C,2\"\n"),
        ("Excel", "\"A;B;1,0\",,\n\"B;C;2,0\",,\n"),
        ("Excel", "from,to,road,km\n\"A,B,\"\"High St, north\"\",1\"\nB,C,Lane,2\n"),
    ] {
        assert_eq!(edges(&read(text)), "A>B 1, B>C 2", "{program}: {text}");
    }
    assert_eq!(edges(&read("\"0,1,2,4\"\n\"1,2,3,5\"\n")), "1>2 4, 2>3 5");
    assert_eq!(edges(&read("0,1,2\n1,2,3\n0,1,2\n2,0,3\n")), "0>1 2, 1>2 3, 0>1 2, 2>0 3");
    assert_eq!(edges(&read(",0,1,2\n0,0,1,2\n1,1,2,3\n2,2,0,4\n3,3,0,4\n")), "0>1 2, 1>2 3, 2>0 4, 3>0 4");
    refused("V1,V2,V3,V4\nA,B,1,5\nA,C,2,5\n", "which of the columns");
    refused("name,x,y\nA,1,2\nB,3,4\n", "seem to list places");
}

#[test]
fn ends_may_be_one_word_numbered_twice_or_with_a_direction() {
    for text in [
        "station1,station2,line,time\nA,B,7,2\n",
        "line,Station 2,Station 1,minutes\n7,B,A,2\n",
        "city_a,city_b,lat1,lat2,km\nA,B,47,48,2\n",
        "Our roads\nto_station,from_station,road,km\nB,A,M1,2\n",
        "start_time,end_time,start_station_id,end_station_id,duration\n8,9,A,B,2\n",
        "Nach;Von;Entfernung\nB;A;2\n",
    ] {
        assert_eq!(edges(&read(text)), "A>B 2", "{text}");
        noted(&read(text), "the edges were read as going from the column");
    }
    assert_eq!(edges(&read("station1,station2\nBank,Oval\n")), "Bank>Oval 1");
    assert_eq!(edges(&read("n1,n2\nn3,n4\n")), "n1>n2 1, n3>n4 1");
    assert_eq!(edges(&read("a,b\nc,d\n")), "a>b 1, c>d 1");
    refused("stop1,stop2,stop3,km\nA,B,C,2\n", "which of the columns");
}

#[test]
fn a_header_may_take_two_rows() {
    let groups = ",,outbound,,return\nSite A,Site Z,Distance (km),Kind,Distance (km),Kind\nP,Q,3,x,5,x\nQ,R,4,x,6,x\n";
    let numbered = options(|options| {
        (options.source_column, options.target_column) = (Some("1".into()), Some("2".into()));
        options.weight = Some("3".into());
    });
    for text in [groups.into(), groups.replace("Site A,Site Z", "Here,There")] {
        assert_eq!(edges(&read_with(&text, &numbered)), "P>Q 3, Q>R 4");
    }
    refused(groups, "line 2: \"distance\" could mean");
    refused(groups, r#""Site A", "Site Z", "Distance (km)", "Kind", "Distance (km)", "Kind""#);
    for text in [
        "From,To,Distance\n,,(km)\nP,Q,3\nQ,R,4\n",
        "From,To,\n,,km\nP,Q,3\nQ,R,4\n",
        "From,,To,,Distance\nid,name,id,name,km\nP,Pier,Q,Quay,3\nQ,Quay,R,Road,4\n",
        "Link,,Length\nFrom,To,km\nP,Q,3\nQ,R,4\n",
    ] {
        assert_eq!(edges(&read(text)), "P>Q 3, Q>R 4", "{text}");
    }
    refused("From,To,Distance,\n,,km,miles\nP,Q,8,5\n", "\"Distance (km)\", \"Distance (miles)\"");
}

#[test]
fn a_table_without_a_way_back_says_so() {
    let has_note = |network: Network| network.notes.iter().any(|note| note.contains("no row has a way back"));
    let once = "from,to,distance\nA,B,10\nA,C,1\nB,C,9\nC,C,1\nA,B,3\n";
    assert!(has_note(read(once)));
    assert!(!has_note(read_with(once, &options(|options| options.undirected = true))));
    let chain: String = (0..2000).map(|node| format!("{node},{},1\n", node + 1)).collect();
    assert!(has_note(read(&chain)));
    assert!(!has_note(read(chain + "8,7,1\n")));
}

#[test]
fn names_that_are_nearly_the_same_are_noted_and_stay_apart() {
    for pair in [["Mill", "MILL"], ["mill", "Mill."], ["Ａ１", "A1"], ["Old Mill", "Old  Mill"], ["7", "７"]] {
        let network = read(format!("from,to,cost\n{},x,1\nx,{},1\n", pair[0], pair[1]));
        assert_eq!(network.graph.node_count(), 3);
        let is_named = |note: &String| pair.iter().all(|name| note.contains(&format!("{name:?}")));
        assert!(network.notes.iter().any(is_named), "{:?}", network.notes);
    }
    assert_eq!(read("from,to,cost\nMill,Mills,1\nMills,Mill,1\n").notes, [""; 0]);
}

#[test]
fn rows_can_say_that_there_is_no_edge() {
    let text = "id,source,target,cost\n1,1,2,1\n2,2,3,1\n3,1,4,-1\n";
    refused(text, "line 4: the length \"-1\" is negative; if it means that there is no edge, --no-edge -1 drops");
    let mut options = options(|options| options.no_edge = Some(-1.0));
    let network = read_with(text, &options);
    assert_eq!((edges(&network).as_str(), network.graph.node_count()), ("1>2 1, 2>3 1", 4));
    noted(&read_with("a,b,1\n", &options), "--no-edge dropped nothing");
    refused_with("a,b\n", &options, "--no-edge needs a column of lengths");
    options.weight = Some("none".into());
    assert_eq!(edges(&read_with("a,b,5\nb,c,-1\n", &options)), "a>b 1");
    assert_eq!(edges(&read("a,b,5\nb,c,inf\n")), "a>b 5");
    noted(&read("a,b,5\nb,c,inf\n"), "an infinite length is no edge");
}
